"""Following trains from the field's reports alone, whoever sets their routes."""

from interlock.trains.following.follower import Follower

__all__ = ["Follower"]
