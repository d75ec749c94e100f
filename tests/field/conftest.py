from contextlib import ExitStack

import pytest

from tests.field.broker import Mosquitto
from tests.field.gateway import Gateway
from tests.field.stacks import LibmodbusDevice, NodeOpcUaServer, build_modbus_device
from tests.field.tagged import AT_REST, show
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


@pytest.fixture(scope="session")
def modbus_binary(tmp_path_factory):
    return build_modbus_device(tmp_path_factory.mktemp("libmodbus"))


@pytest.fixture
def modbus(start, modbus_binary):
    device = start(LibmodbusDevice(modbus_binary))
    show(device, AT_REST)
    return device


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    """It takes seconds to start. Its limit of 4 nodes a request is below what the table needs."""
    with NodeOpcUaServer(tmp_path_factory.mktemp("node-opcua"), limit=4) as server:
        yield server


@pytest.fixture
def opcua(shared_server):
    if not shared_server.process or shared_server.frozen:
        shared_server.kill()
        shared_server.start()
    show(shared_server, AT_REST)
    shared_server.ask("forgetWrites")
    return shared_server
