"""A PostgreSQL cluster of the tests' own, and a PgBouncer, on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg
import pytest

from tests.serving import eventually, free_port, program


class Cluster:
    def __init__(self, programs, folder):
        self.programs, self.folder = programs, folder
        self.port = free_port()
        self.process = None
        self._numbers = count()
        self.as_owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL will not run as root.
            shutil.chown(folder, "postgres", "postgres")
            self.as_owner |= {"user": "postgres", "group": "postgres", "extra_groups": []}
        options = "--no-sync --auth=trust --username=postgres --encoding=UTF8 --locale=C"
        command = [programs / "initdb", *options.split(), "data"]
        subprocess.run(command, check=True, capture_output=True, **self.as_owner)

    def start(self):
        """Does nothing if it is running."""
        if self.process and self.process.poll() is None:
            return
        log = self.folder / "server.log"
        command = [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-k", ""]
        with log.open("a") as output:
            self.process = subprocess.Popen(
                [*command, "-p", str(self.port)], stdout=output, stderr=output, **self.as_owner
            )

        def answers():
            if self.process.poll() is not None:
                raise RuntimeError(log.read_text())
            try:
                return self.sql("SELECT 1")
            except psycopg.OperationalError:
                return False

        eventually(answers, 120)

    def stop(self, *, crash=False):
        """A crash skips the checkpoint, so the next start has to recover from the log."""
        if self.process and self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
            self.process.wait(120)

    def url(self, name):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{name}"

    def sql(self, statement, url=None):
        with psycopg.connect(url or self.url("postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self, options=""):
        """The URL of an empty database."""
        self.start()
        name = f"test_{next(self._numbers)}"
        self.sql(f"CREATE DATABASE {name} {options}")
        return self.url(name)


@contextmanager
def pgbouncer(cluster, **settings):
    """A PgBouncer before the cluster. Gives a function from a URL to the same one through it."""
    port = free_port()
    usual = {"listen_addr": "127.0.0.1", "listen_port": port, "unix_socket_dir": ""}
    usual |= {"auth_type": "any", "admin_users": "postgres"}
    file = cluster.folder / f"pgbouncer-{port}.ini"
    file.write_text(
        f"[databases]\n* = host=127.0.0.1 port={cluster.port} user=postgres\n[pgbouncer]\n"
        + "".join(f"{name} = {value}\n" for name, value in (usual | settings).items())
    )

    def through(url):
        return url.replace(f":{cluster.port}/", f":{port}/")

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [program("pgbouncer", "/usr/sbin"), "--quiet", file]
    with subprocess.Popen(command, **cluster.as_owner) as process:
        try:
            eventually(listens)
            yield through
        finally:
            process.kill()


@pytest.fixture(scope="session")
def postgres():
    initdb = program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))
    # pytest's own temporary folders are closed to other users.
    with tempfile.TemporaryDirectory(prefix="interlock-postgres-") as folder:
        cluster = Cluster(Path(initdb).resolve().parent, Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop(crash=True)


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request, tmp_path):
    """The address of an empty database, of each kind in turn."""
    if request.param == "sqlite":
        return str(tmp_path / "interlock.db")
    return request.getfixturevalue("postgres").new_database()
