"""A mock of a depot's own interlocking: a timed day, shown as a PLC and its recorder would."""
