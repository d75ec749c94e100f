"""What an event recorder saw: its export, followed into moves, throws and throw times."""
