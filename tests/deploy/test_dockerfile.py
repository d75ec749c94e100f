"""The Dockerfile's own commands, run without Docker. A temporary folder stands in for `/`."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.serving import ADMIN, eventually, free_port, program, send
from tests.support import ROOT


def stages():
    """For each stage, each instruction's arguments in order."""
    text = re.sub(r"^\s*#.*\n", "", (ROOT / "Dockerfile").read_text(), flags=re.MULTILINE)
    found = []
    for line in filter(None, text.replace("\\\n", "").splitlines()):
        instruction, arguments = line.split(maxsplit=1)
        if instruction == "FROM":
            found.append({})
        found[-1].setdefault(instruction, []).append(arguments)
    return found


BUILD, FINAL = stages()
ENV = dict(pair.split("=", 1) for line in FINAL["ENV"] for pair in shlex.split(line))
[VOLUME] = FINAL["VOLUME"]
# Every Debian image has these, as apt itself needs them.
BASE_PACKAGES = ("libc6", "libgcc-s1", "libstdc++6", "zlib1g")


class Image:
    def __init__(self, root):
        self.root = root

    def moved(self, text):
        return re.sub(r"(?<![\w./])/(?=(src|opt|data)\b)", lambda _: f"{self.root}/", text)

    def build(self):
        source = Path(self.moved(BUILD["WORKDIR"][0]))
        source.mkdir()
        for *names, target in map(str.split, BUILD["COPY"]):
            for name in names:
                copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
                copy(ROOT / name, source / target)
        # The base image has a bare Python. pip keeps this machine's settings, to find an index.
        (base := self.root / "bin").mkdir()
        (base / "python").symlink_to(Path(sys.executable).resolve())
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        environment["PATH"] = f"{base}:{os.defpath}"
        for command in BUILD["RUN"]:
            shell = [program("sh"), "-c", self.moved(command)]
            done = subprocess.run(
                shell, cwd=source, env=environment, capture_output=True, text=True, timeout=1200
            )
            assert done.returncode == 0, done.stdout + done.stderr

        # Only what the last stage copies is left.
        [(_, built, target)] = map(str.split, FINAL["COPY"])
        Path(self.moved(built)).rename(carried := self.root / "carried")
        for folder in (source, self.root / "opt"):
            shutil.rmtree(folder)
        Path(self.moved(target)).parent.mkdir()
        carried.rename(self.moved(target))

    def container(self):
        """Options for a process in a new container, with an empty volume."""
        shutil.rmtree(self.moved(VOLUME), ignore_errors=True)
        Path(self.moved(VOLUME)).mkdir()
        environment = {k: self.moved(v).replace("$PATH", os.defpath) for k, v in ENV.items()}
        environment["INTERLOCK_HOST"] = "127.0.0.1"
        environment["INTERLOCK_PORT"] = str(free_port())
        environment["INTERLOCK_ADMIN_TOKEN"] = ADMIN
        return {"cwd": self.moved(FINAL["WORKDIR"][0]), "env": environment}


def healthy(container):
    """Docker reads 0 as healthy and 1 as unhealthy, and reserves the rest."""
    command = json.loads(FINAL["HEALTHCHECK"][0].partition(" CMD ")[2])
    status = subprocess.run(command, capture_output=True, timeout=60, **container).returncode
    return {0: True, 1: False}[status]


@contextmanager
def started(container, log):
    command = json.loads(FINAL["ENTRYPOINT"][0]) + json.loads(FINAL["CMD"][0])
    url = f"http://127.0.0.1:{container['env']['INTERLOCK_PORT']}"
    headers = {"Authorization": f"Bearer {ADMIN}"}
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **container)
    try:
        eventually(lambda: process.poll() is not None or healthy(container), 120)
        assert process.poll() is None, log.read_text()
        options = {"headers": headers, "timeout": 30, "trust_env": False}
        with httpx.Client(base_url=f"{url}/v1/yards/esenler", **options) as yard:
            yield process, yard
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    ask = [sys.executable, "-m", "pip", "index", "versions", "--retries", "1", "hatchling"]
    if subprocess.run(ask, capture_output=True).returncode:
        pytest.skip("pip reaches no package index, which the Dockerfile's install step needs")
    image = Image(tmp_path_factory.mktemp("image"))
    try:
        image.build()
        yield image
    finally:
        shutil.rmtree(image.root)


def test_it_runs_as_a_user_who_owns_the_volume():
    user, group = FINAL["USER"][-1].split(":")

    assert int(user) > 0
    assert f"--owner {user} --group {group} {VOLUME}" in " ".join(FINAL["RUN"])


def test_it_listens_on_the_exposed_port_of_every_interface():
    assert (ENV["INTERLOCK_HOST"], [ENV["INTERLOCK_PORT"]]) == ("0.0.0.0", FINAL["EXPOSE"])


def test_the_install_has_the_extras_at_their_pinned_versions_and_no_test_tools(image):
    freeze = ["pip", "freeze", "--exclude", "interlock"]

    installed = subprocess.check_output(freeze, text=True, **image.container()).split()

    assert set(installed) <= set((ROOT / "constraints.txt").read_text().split())
    names = {line.partition("==")[0] for line in installed}
    assert names >= {"psycopg", "paho-mqtt"}
    assert "pytest" not in names


def test_the_image_has_every_shared_library_that_the_wheels_need(image):
    installs = re.findall(r"apt-get install ([^&]*)", " ".join(FINAL["RUN"]))
    added = [word for line in installs for word in line.split() if not word.startswith("-")]
    listing = [program("dpkg-query"), "--listfiles", *BASE_PACKAGES, *added]
    binaries = [f for f in (image.root / "opt").rglob("*.so*") if re.search(r"\.so[.\d]*$", f.name)]
    present = {*subprocess.check_output(listing, text=True).split(), *binaries}

    linked = subprocess.run([program("ldd"), *binaries], capture_output=True, text=True).stdout

    needed = set(re.findall(r"^\t(\S+) => ", linked, re.MULTILINE))
    assert "libc.so.6" in needed
    assert needed - {Path(file).name for file in present} == set()


def test_it_serves_stops_on_sigterm_and_keeps_its_ledger_in_the_volume(image, tmp_path):
    container, log = image.container(), tmp_path / "log"
    container["env"]["INTERLOCK_FIELD"] = "external"

    with started(container, log) as (process, yard):
        assert "<html" in yard.get(yard.base_url.join("/")).text
        send(yard, "PM5 R").raise_for_status()
        process.terminate()
        assert process.wait(60) in (0, -signal.SIGTERM)

    said = [line.split()[0] for line in log.read_text().splitlines()]
    assert said == ["Serving", "Field:", "Kept:"]
    assert Path(image.moved(VOLUME), "interlock.db").exists()
    assert not healthy(container)
    with started(container, log) as (_, yard):
        assert yard.get("/points/PM5").json()["throws"] == 28
        # Only an orderly stop writes this entry.
        assert "stop" in [entry["action"] for entry in yard.get("/journal").json()["entries"]]


def test_it_is_unhealthy_without_its_database(image, tmp_path):
    container = image.container()

    with started(container, tmp_path / "log") as (process, _):
        Path(container["env"]["INTERLOCK_DB"]).unlink()

        eventually(lambda: not healthy(container))
        assert process.poll() is None
