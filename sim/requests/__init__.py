"""Single requests, one after another with no clock: the published experiment, and more."""
