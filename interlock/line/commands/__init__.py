"""The `line` commands, one to a file."""
