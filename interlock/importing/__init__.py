"""Layouts from other tools' files. Each reader gives a `Network`, and one builder does the rest."""
