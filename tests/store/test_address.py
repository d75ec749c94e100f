"""What `--db` takes. Every address here is on loopback."""

import pytest

from tests.serving import free_port
from tests.support import run, run_json

CREATE = ("token", "create", "me", "--role", "viewer", "--db")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "spelling",
    [
        "host=127.0.0.1 port={port} user=postgres dbname={name} password=hunter2",
        " dbname = {name} password='hunter2 \\'x@/' hostaddr=127.0.0.1 user=postgres port={port} ",
        "host=127.0.0.1,127.0.0.1 port={port},{port} user=postgres dbname={name} sslmode=disable",
        "POSTGRES://postgres:hunter2%40@127.0.0.1:{port}/{name}",
        " postgresql://postgres:hunter2/@127.0.0.1:{port}/{name}\n",
        "postgresql:///{name}?host=127.0.0.1&port={port}&user=postgres&password=hunter2",
        "postgresql://postgres:hunter2@127.0.0.1:{port}/{name}?application_name=a@b",
    ],
)
def test_spellings_of_postgresql_reach_it(postgres, tmp_path, spelling):
    url = postgres.new_database()
    address = spelling.format(port=postgres.port, name=url.rpartition("/")[2])

    run_json(*CREATE, address)

    assert postgres.sql("SELECT name FROM tokens", url) == [("me",)]
    assert list(tmp_path.iterdir()) == []
    refusal = run("points", "--db", address).stderr
    assert (str(postgres.port) in refusal, "hunter2" in refusal) == (True, False)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("host=127.0.0.1 port={} password=hunter2", "unavailable"),
        ("postgresql://me:hunter2@127.0.0.1:{}/x", "unavailable"),
        ("postgresql://me@127.0.0.1:{}/x?password=hunter2&sslpassword=hunter2", "unavailable"),
        ("postgresql://me@127.0.0.1:{}/x?PWD=hunter2", "invalid connection option"),
        ("host=127.0.0.1 port={} password=my hunter2", "cannot be read"),
        ("host=127.0.0.1 port={} password='hunter2", "cannot be read"),
        ("host=127.0.0.1 port=hunter2", "cannot be read"),
        ("host=127.0.0.1 port={} dbname= password=hunter2", "cannot be read"),
        ("host=127.0.0.1 port={} dbname=postgres://me:hunter2@127.0.0.1/x", "cannot be read"),
        ("'host=127.0.0.1 port={} password=hunter2'", "cannot be read"),
        ("host=127.0.0.1;port={};password=hunter2", "cannot be read"),
        ("Host=127.0.0.1;Port={};Username=me;Password=hunter2", "cannot be read"),
        ("Driver=PostgreSQL Unicode;Server=127.0.0.1;Port={};Pwd=hunter2", "cannot be read"),
        ("pgsql:host=127.0.0.1;port={};password=hunter2", "cannot be read"),
        ("jdbc:postgresql://127.0.0.1:{}/x?password=hunter2", "cannot be read"),
        ("DATABASE_URL=postgres://me:hunter2@127.0.0.1:{}/x", "cannot be read"),
        ("postgresql:/me:hunter2@127.0.0.1:{}/x", "cannot be read"),
        ("postgresql//me:hunter2@127.0.0.1:{}/x", "cannot be read"),
        ("postgresql://127.0.0.1:{}/x&password=hunter2", "cannot be read"),
        ("postgresql://127.0.0.1:hunter2/x", "cannot be read"),
        ("postgresql://me:x@127.0.0.1:{}/hunter2@127.0.0.1/x", "as %40"),
        ("postgresql://127.0.0.1:{0}/x?password=hunter2@127.0.0.1:{0}", "as %40"),
        ("postgres:depot", "cannot be read"),
        ("me:hunter2@127.0.0.1", "cannot be read"),
        ("127.0.0.1:{}", "cannot be read"),
        ("sqlite:depot.db", "cannot be read"),
        ("mysql://me:hunter2@127.0.0.1/depot", "not mysql"),
        ("sqlite://", "needs a file"),
        (":memory:", "needs a file"),
        ("missing/depot.db", "cannot be opened"),
        ("notes.txt", "not a database"),
        (".", "unable to open"),
    ],
)
def test_an_unusable_address_makes_no_file_and_shows_no_password(tmp_path, address, message):
    (tmp_path / "notes.txt").write_text("Not a database, and long enough to show it. " * 10)

    result = run(*CREATE, address.format(free_port()), "--json")

    assert result.exit_code == 2
    assert message in result.output
    assert "hunter2" not in result.output
    assert [file.name for file in tmp_path.iterdir()] == ["notes.txt"]


@pytest.mark.parametrize(
    "name", ["year=2026.db", "ops@depot.db", "monday 12:30.db", "postgres.db", "./port=1", "a?b#c"]
)
def test_an_odd_file_name_is_still_a_file(tmp_path, name):
    run_json(*CREATE, name)

    assert list(tmp_path.iterdir()) == [tmp_path / name]


def test_a_file_that_is_named_like_a_connection_string_is_not_passed_over():
    name = f"host=127.0.0.1 port={free_port()} password=hunter2"
    run_json(*CREATE, f"./{name}")

    result = run("token", "list", "--db", name)

    assert (result.exit_code, "put ./ before" in result.stderr) == (2, True)
    assert "hunter2" not in result.output
