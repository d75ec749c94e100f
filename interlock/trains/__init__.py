"""The one model of trains: where each stands, the ways open to it, and the objections to them.

Like the locking core, it reads no clock, does no I/O and draws no random number.
"""
