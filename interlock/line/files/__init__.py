"""The tables that the line's commands read and write."""
