"""The mock PLC: discrete inputs over Modbus TCP, on loopback only."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from interlock import InputError

HOST = "127.0.0.1"
_READ_DISCRETE_INPUTS = 2


@contextmanager
def serving_inputs(read: Callable[[], int], count: int, port: int) -> Iterator[str]:
    """Serve `count` inputs from a thread, and give the URL. Each request calls `read` once."""

    async def answer(
        function: int, _start: int, _address: int, _count: int, words: list[int], _new: object
    ) -> ExcCodes | None:
        if function != _READ_DISCRETE_INPUTS:
            return ExcCodes.ILLEGAL_FUNCTION
        inputs = read()
        words[:] = (inputs >> 16 * index & 0xFFFF for index in range(len(words)))
        return None

    async def listen() -> ModbusTcpServer:
        coils, inputs = (
            [SimData(0, values=[False] * number, datatype=DataType.BITS)] for number in (1, count)
        )
        holding, registers = ([SimData(0, datatype=DataType.REGISTERS)] for _ in range(2))
        device = SimDevice(0, (coils, inputs, holding, registers), action=answer)
        server = ModbusTcpServer(device, address=(HOST, port))
        if not await server.listen():
            raise InputError(f"the mock PLC cannot listen on {HOST} port {port}; give --plc-port")
        return server

    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, name="mock PLC", daemon=True)
    thread.start()
    try:
        server = asyncio.run_coroutine_threadsafe(listen(), loop).result()
        try:
            [listener] = cast(asyncio.Server, server.transport).sockets
            yield f"modbus://{HOST}:{listener.getsockname()[1]}"
        finally:
            closing = server.shutdown()  # type: ignore[no-untyped-call]
            asyncio.run_coroutine_threadsafe(closing, loop).result()
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
