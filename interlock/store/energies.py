"""Giving a stored throw the energy that was reported after it."""

from sqlalchemy import Connection, update

from interlock.store import schema
from interlock.store.entries import Entry

ENERGY_MEASURED = "energy_measured"
"""The journal's event. Its details are the energy, and then the throw's `ThrowPlace`."""


def store_energies(connection: Connection, yard: str, entry: Entry) -> None:
    for kind, point, details in entry.events:
        if kind == ENERGY_MEASURED:
            wh, _, _, day, seq, nth = details
            row = update(schema.throws).filter_by(yard=yard, point=point, day=day, seq=seq, nth=nth)
            connection.execute(row.values(energy_wh=wh))
