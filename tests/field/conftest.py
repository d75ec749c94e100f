from contextlib import ExitStack

import pytest

from tests.field.broker import Mosquitto
from tests.field.gateway import Gateway
from tests.postgres import postgres  # noqa: F401


@pytest.fixture
def start():
    with ExitStack() as running:
        yield running.enter_context


@pytest.fixture
def broker(start, tmp_path):
    return start(Mosquitto(tmp_path))


@pytest.fixture
def gateway(start, broker):
    return start(Gateway(broker))
