from contextlib import closing

import pytest

from interlock.store.database import Database
from tests.postgres import db, postgres  # noqa: F401
from tests.savings.watching import Watched


@pytest.fixture
def watch(tmp_path):
    """Opens a layout on a SQLite file of the test's own."""
    with closing(Database(str(tmp_path / "watched.db"))) as database:
        yield lambda layout: Watched(database, layout)
