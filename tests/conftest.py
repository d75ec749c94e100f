import os
from pathlib import Path

import pytest

from tests.quick import is_quick


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out slow tests: tests/quick.py.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)


@pytest.fixture(scope="session")
def corpus():
    """Public files under other licences, which are read in place."""
    folder = os.environ.get("INTERLOCK_CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("INTERLOCK_CORPUS does not name the folder of public layouts")
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI provides every part, so a test that skips there has gone unrun by mistake."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr[-1]}"
    return report
