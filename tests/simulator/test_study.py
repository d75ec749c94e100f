"""`simulate --demand` and `study`, from the command line."""

import csv
import json
import os
import re
import signal
import subprocess
import sys

import pytest

from sim.days.run import run_days
from sim.study import executors
from tests.serving import eventually, free_port
from tests.support import run, run_json, wired

DAY = ("--demand", "esenler-depot-day", "--days", 1, "--runs", 2, "--width", 1)
TWO = ("--policy", "energy", "--policy", "planned")
SIMULATE = ("simulate", "esenler-depot", "GATE_IN", "GATE_OUT", *DAY)
STUDY = ("study", "esenler-depot", "--from", "GATE_IN", "--to", "GATE_OUT", *DAY)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def made(monkeypatch):
    """The runs that this process makes."""
    tasks = []
    monkeypatch.setattr(executors, "run_days", lambda task: tasks.append(task) or run_days(task))
    return tasks


def test_table_csv_and_json_agree(tmp_path):
    results = run_json(*SIMULATE, *TWO, "--csv", "out.csv")["results"]

    with (tmp_path / "out.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    table = run(*SIMULATE, *TWO).stdout
    for row, result in zip(rows, results, strict=True):
        for measure in ("throws", "busiest", "waiting_minutes", "blocked_in", "unserved"):
            low, high = result[f"{measure}_interval"]
            assert low <= float(row[measure]) == result[measure] <= high
        assert sum(result["throws_by_point"].values()) == result["throws"]
        assert re.search(rf"{result['policy']} +{result['throws']:.0f} ±", table)
    energy, planned = (result["by_run"]["throws"] for result in results)
    assert results[1]["of_paper"] == pytest.approx(
        (planned[0] / energy[0] + planned[1] / energy[1]) / 2
    )


def test_a_policy_meets_the_same_draws_in_any_company():
    alone = run_json(*SIMULATE, "--policy", "random")["results"][0]
    together = run_json(*SIMULATE, "--policy", "wear", "--policy", "random")["results"][1]
    reseeded = run_json(*SIMULATE, "--policy", "random", "--seed", 1)["results"][0]

    assert alone == together != reseeded


def test_a_study_sweeps_layouts_and_alphas():
    data = run_json(
        *(*STUDY, "ladder", "--demand", "ladder-day", "--from", "WEST", "--to", "EAST"),
        *("--policy", "weighted", "--policy", "wear", "--alpha", 0, "--alpha", 0.9, "--jobs", 1),
    )

    assert [(result["layout"], result["policy"]) for result in data["results"]] == [
        (layout, policy)
        for layout in ("esenler-depot", "ladder")
        for policy in ("weighted:0", "weighted:0.9", "wear")
    ]
    assert len({result["throws"] for result in data["results"]}) == 6


def test_kept_runs_are_used_only_for_the_same_settings(made, tmp_path):
    wear = (*STUDY, "--policy", "wear", "--jobs", 1)

    first = run_json(*wear)
    assert (run_json(*wear), len(made)) == (first, 2)
    run_json(*wear, "--runs", 3, "--cost-per-throw", 9)
    assert len(made) == 3
    assert run_json(*wear, "--late", 0.5)["results"] != first["results"]
    assert len(made) == 5

    for file in (tmp_path / "interlock-runs").iterdir():
        file.write_text('{"throws": [')
    again = run(*wear, "--json")
    assert json.loads(again.stdout) == first
    assert "is made again" in again.stderr


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_study_resumes(how, made, tmp_path):
    long = [*map(str, STUDY), "--policy", "wear", "--days", "8", "--runs", "16"]
    study = subprocess.Popen(
        [sys.executable, "-m", "interlock", *long, "--jobs", "2"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        eventually(lambda: any(tmp_path.glob("interlock-runs/*.json")), seconds=120)
    finally:
        os.killpg(study.pid, how)
    errors = study.communicate(timeout=120)[1].decode()
    kept = len(list(tmp_path.glob("interlock-runs/*.json")))

    resumed = run_json(*long, "--jobs", 1)

    assert len(made) == 16 - kept < 16
    assert resumed == run_json(*long, "--jobs", 1, "--keep", "afresh")
    assert "Traceback" not in errors


@pytest.fixture
def cluster():
    """A scheduler and two workers, each in a process of its own."""
    from distributed import Client, Nanny, Scheduler, SpecCluster

    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    workers = {
        seed: {"cls": Nanny, "options": {**local, "nthreads": 1, "env": {"PYTHONHASHSEED": seed}}}
        for seed in "12"
    }
    scheduler = {"cls": Scheduler, "options": {**local, "port": 0}}
    with SpecCluster(workers, scheduler) as cluster, Client(cluster) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


def test_one_process_two_and_a_cluster_give_the_same(cluster):
    study = (*STUDY, *TWO, "--policy", "random", "--runs", 4, "--faults-per-day", 3)

    clustered = run_json(*study, "--keep", "a", "--scheduler", cluster.scheduler.address)

    assert clustered == run_json(*study, "--keep", "b", "--jobs", 1)
    assert clustered == run_json(*study, "--keep", "c", "--jobs", 2)
    executed = cluster.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(executed) == 2
    assert all(executed.values())
    assert sum(executed.values()) >= 12


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)

    result = run(*STUDY, "--scheduler", f"tcp://127.0.0.1:{free_port()}")

    assert result.exit_code == 2
    assert "cannot be used" in result.stderr


def test_without_dask_one_line_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)

    result = run(*STUDY, "--scheduler", f"tcp://127.0.0.1:{free_port()}")

    [line] = result.stderr.splitlines()
    assert (result.exit_code, "pip install '.[cluster]'" in line) == (2, True)


def test_users_text_stays_text(tmp_path):
    name = "=<b>x"
    layout = wired(
        f"W.b {name}.toe, {name}.normal A.a, {name}.reverse B.a",
        "IN W.b, OUT W.a, AW A.a, BW B.a",
        buffers=["A.b", "B.b"],
        **{track: {"road": f"R{track}"} for track in "AB"},
    )
    (tmp_path / f"{name}.json").write_text(json.dumps(layout | {"name": name}))
    (tmp_path / "day.csv").write_text("train,arrival,departure,length\nT,8:00,9:00,70\n")

    result = run(
        *("study", f"{name}.json", f"{name}.json", "--demand", "day.csv", "--from", "IN"),
        *("--to", "OUT", "--days", 2, "--runs", 1, "--jobs", 1, "--currency", name),
        *("--html", "out.html", "--csv", "out.csv"),
    )

    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert result.exit_code == 0
    assert "<b>x" not in page
    assert "\\u003cb\\u003ex" not in page
    assert "Throws against the busiest point" in page
    assert "Time to the first service" in page
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith(f"'{name}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*SIMULATE, "--faults", 0.1), "use --faults-per-day"),
        ((*SIMULATE, "--requests", 5), "not for --demand"),
        (("simulate", "esenler", "SL3004", "SL4003", "--late", 0.1), "needs --demand"),
        ((*SIMULATE, "--late", "nan"), "late must be between 0 and 1"),
        ((*SIMULATE, "--days", 10**6), "days must be between"),
        ((*SIMULATE, "--policy", "planed"), "did you mean 'planned'"),
        ((*SIMULATE, "--jobs", 0), "jobs must be"),
        ((*STUDY, "--from", "GATE_INN"), "GATE_IN'"),
        ((*STUDY, "--scheduler", ""), "is not an address"),
        ((*STUDY, "--scheduler", "tcp://127.0.0.1:x"), "is not an address"),
        ((*STUDY, "--scheduler", "tpc://127.0.0.1:0"), "is not an address"),
        ((*STUDY, "--alpha", 2), "alpha must be"),
        ((*STUDY, "--demand", "ladder-day"), "one for each"),
        ((*STUDY, "--runs", 10_000, *(f"--alpha=0.{n}" for n in range(10))), "100,000 runs"),
        ((*STUDY, "--keep", __file__), "cannot hold the runs"),
        (("study", "ladder", "--demand", "ladder-day"), "give `from` (--from)"),
        (("study", "ladder", "--demand", "missing.csv"), "missing.csv"),
    ],
)
def test_bad_input_gets_its_cause(arguments, cause):
    result = run(*arguments)

    assert result.exit_code == 2
    assert cause in result.stderr
