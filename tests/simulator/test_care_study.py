"""Mixed ages, recent throws and years to wear-out, in a run."""

from interlock.locking.state import State
from sim.days.ages import StartingAge, starting_ages
from sim.days.scenario import Days
from sim.days.upkeep import Upkeep
from tests.ranking.test_care import FORK
from tests.support import run, run_json, running


def worked(days, *ages):
    """P1 is thrown ten times a day, and P2 never."""
    state = State(running(FORK).yard)
    upkeep = Upkeep(state, None, ages)
    for day in range(1, days + 1):
        state.throws[0] += 10
        upkeep.end_day(day)
    return upkeep


def test_recent_throws_outlast_a_service_and_an_unmoved_point_goes_idle():
    upkeep = worked(90, StartingAge(1000, 0.45), StartingAge())

    busy, still = upkeep.conditions()

    assert upkeep.services == 1
    assert (busy.recent, busy.lifetime, busy.flags) == (270, 1900, ())
    assert (still.recent, still.flags) == (0, ("idle",))


def test_wearing_out_is_seen_or_projected():
    assert worked(10, StartingAge(463_500), StartingAge()).years_to_wear_out(10) == 10
    assert worked(10, StartingAge(499_950), StartingAge()).years_to_wear_out(10) == 5 / 365


def test_ages_are_mixed_by_the_seed_and_the_run():
    points, settings = running("ladder").yard.equipment.point_list, Days(mixed_ages=True)

    first, again, second = (starting_ages(points, settings, number) for number in (0, 0, 1))

    assert first == again != second
    assert len({age.life for age in first}) == len(points)


def test_a_study_spares_a_point(tmp_path):
    study = "study", "ladder", "--demand", "ladder-day", "--from", "WEST", "--to", "EAST"
    study += "--days", 2, "--runs", 1, "--jobs", 1, "--keep", tmp_path, "--policy", "care"

    usual, spared = (
        run_json(*study, "--mixed-ages", *more)["results"][0] for more in ((), ("--spare", "pm13"))
    )

    assert spared["throws_by_point"]["PM13"] < usual["throws_by_point"]["PM13"] / 2
    assert run(*study, "--spare", "PM99").exit_code == 2
