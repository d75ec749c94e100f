from contextlib import ExitStack, closing
from itertools import count

import pytest

from interlock import load_yard
from interlock.service.live import LiveYard
from interlock.store.database import Database
from interlock.store.journal import Journal
from tests.service.conftest import clock  # noqa: F401
from tests.trains.live import LiveDepot


@pytest.fixture
def serve(tmp_path, clock):  # noqa: F811
    """Opens a layout on a new database, or on that of an earlier depot."""
    numbers = count()
    with ExitStack() as databases:

        def serve(layout, after=None):
            yard = load_yard(layout)
            if after:
                return LiveDepot(LiveYard(after.live.journal, yard), clock)
            database = databases.enter_context(closing(Database(f"{tmp_path}/{next(numbers)}.db")))
            return LiveDepot(LiveYard(Journal(database, yard.id), yard), clock)

        yield serve
