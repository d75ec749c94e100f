"""How many polls a change on a device with 2,000 tags takes to reach the API."""

import asyncio
import json
import logging
import socket
import struct
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from queue import SimpleQueue
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.measuring import Figure
from benchmarks.servers import Server, load, request, started
from benchmarks.yards import through_roads
from interlock import load_yard
from interlock.formats.tags import ORDER_STATES, blank_rows
from interlock.tables.writer import csv_text

TAGS, POLL, CHANGES, ROADS = 2000, 0.1, 100, 201


class Plc(NamedTuple):
    url: str
    address: Callable[[int], str]
    write: Callable[[int, int], None]


@contextmanager
def _modbus(values: list[int]) -> Iterator[Plc]:
    """Half the tags are inputs and half are whole registers, so a poll is nine requests."""

    def answer(listener: socket.socket) -> None:
        with suppress(OSError, struct.error), listener.accept()[0] as line:
            while True:
                id_, _, _, unit, function, first, count = struct.unpack(">3H2B2H", line.recv(12))
                if function == 2:
                    bits = sum(value << n for n, value in enumerate(values[first : first + count]))
                    data = bits.to_bytes(-(-count // 8), "little")
                else:
                    data = struct.pack(f">{count}H", *values[first : first + count])
                head = struct.pack(">3H3B", id_, 0, len(data) + 3, unit, function, len(data))
                line.sendall(head + data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, args=(listener,), daemon=True).start()
        url = f"modbus://127.0.0.1:{listener.getsockname()[1]}"
        yield Plc(
            url, lambda n: f"{'register' if n < TAGS / 2 else 'input'}:{n}", values.__setitem__
        )


@contextmanager
def _opcua(values: list[int]) -> Iterator[Plc]:
    import asyncua

    logging.getLogger("asyncua.server").setLevel(logging.ERROR)
    ready: SimpleQueue[Plc] = SimpleQueue()
    done = threading.Event()

    async def serve() -> None:
        server, loop = asyncua.Server(), asyncio.get_running_loop()
        await server.init()
        server.set_endpoint("opc.tcp://127.0.0.1:0")
        server.set_security_policy([asyncua.ua.SecurityPolicyType.NoSecurity])
        add = server.nodes.objects.add_variable
        nodes = [await add(f"ns=1;s=t{n}", f"1:t{n}", value) for n, value in enumerate(values)]

        def write(n: int, value: int) -> None:
            asyncio.run_coroutine_threadsafe(nodes[n].write_value(value), loop).result()

        async with server:
            ready.put(Plc(f"opc.tcp://127.0.0.1:{server.bserver.port}", "ns=1;s=t{}".format, write))
            await asyncio.to_thread(done.wait)

    thread = threading.Thread(target=lambda: asyncio.run(serve()))
    thread.start()
    try:
        yield ready.get(timeout=120)
    finally:
        done.set()
        thread.join()


def _delays(service: Server, yard: str, plc: Plc, roads: dict[str, int]) -> list[float]:
    """From each change, made at a random moment, to its entry in the event stream."""
    give_up = time.monotonic() + 120
    while b'"unknown"' in load(service, [request(f"/v1/yards/{yard}/state")], 1):
        assert time.monotonic() < give_up, "the field never became known"
        time.sleep(0.5)
    draws, delays = Random(0), []
    with socket.create_connection(("127.0.0.1", service.port), 30) as line:
        line.sendall(request(f"/v1/yards/{yard}/events"))
        stream = line.makefile("rb")
        stream.readline()
        for road in draws.sample(sorted(roads), CHANGES // 2):
            for value, event in ((1, "circuit_occupied"), (0, "circuit_cleared")):
                time.sleep(POLL * (1 + draws.random()))
                began = time.perf_counter()
                plc.write(roads[road], value)
                next(s for s in map(bytes.decode, stream) if event in s and f'"{road}"' in s)
                delays.append(time.perf_counter() - began)
    return delays


def _figure(field: str, device: Callable[[list[int]], AbstractContextManager[Plc]]) -> Figure:
    layout = through_roads(ROADS)
    yard = load_yard(layout)
    rows = [row for row in blank_rows(yard) if row[1] not in ORDER_STATES][:TAGS]
    assert len(rows) == TAGS
    lies = {(id_, point.first_position) for id_, point in yard.equipment.points.items()}
    roads = {f"T{n}": rows.index((f"T{n}", "occupied")) for n in range(1, ROADS + 1)}
    with TemporaryDirectory() as name, device([int(row in lies) for row in rows]) as plc:
        table = [(*row, plc.address(n), 1) for n, row in enumerate(rows)]
        Path(name, "tags.csv").write_text(
            csv_text([("element", "state", "address", "value"), *table])
        )
        Path(name, "yard.json").write_text(json.dumps(layout))
        options = (
            f"--field {field} --{field}-url {plc.url} --tags tags.csv --poll {POLL} --advisory"
        )
        arguments = ("serve", "yard.json", *options.split(), "--link-timeout", 30)
        with started(Path(name), "interlock", *arguments) as service:
            delays = _delays(service, yard.id, plc, roads)
    detail = (
        f"the slowest of {CHANGES} changes among {TAGS:,} tags took {1000 * max(delays):.0f} ms, "
        f"and the median {1000 * median(delays):.0f} ms, with a poll of {1000 * POLL:.0f} ms"
    )
    return Figure(f"a change over {field}", detail, max(delays) / POLL, " polls", at_most=2)


def figures() -> Iterator[Figure]:
    yield _figure("modbus", _modbus)
    yield _figure("opcua", _opcua)
