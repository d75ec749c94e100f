import pytest

from tests.postgres import db, postgres  # noqa: F401
from tests.service.conftest import clock  # noqa: F401
from tests.wear.site import Site


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path, str(tmp_path / "interlock.db"))


@pytest.fixture
def any_site(tmp_path, db):  # noqa: F811
    """On each kind of database in turn."""
    return Site(tmp_path, db)
