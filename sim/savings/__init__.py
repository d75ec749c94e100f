"""The saving: a served yard's moves, replayed under each policy as they come."""
