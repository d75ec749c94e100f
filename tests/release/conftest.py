import shutil

import pytest

from tests.postgres import db, postgres  # noqa: F401
from tests.release.driving import SAMPLES, command_line


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A copy of the samples."""
    return shutil.copytree(SAMPLES, tmp_path_factory.mktemp("release") / "samples")


@pytest.fixture(scope="module")
def interlock(folder):
    with command_line(folder) as run:
        yield run
