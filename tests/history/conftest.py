from tests.postgres import db, postgres  # noqa: F401
from tests.wear.conftest import any_site, site  # noqa: F401
