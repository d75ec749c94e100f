from interlock import load_yard
from interlock.wear.dependence import entrances, losses
from tests.support import CASES, running


def test_a_dead_end_yard_hangs_on_its_point():
    assert losses(load_yard(CASES / "dead-end.yaml"))["P1"].roads == ["R1", "R2"]


def test_through_roads_are_lost_to_one_entrance_only():
    lost = losses(load_yard("esenler-depot"))

    assert lost["PM12"] == ([], {"GATE_IN": ["R1", "R2"]}, [])
    assert lost["PM29"].by_entrance["GATE_IN"] == ["WASH"]


def test_the_roads_without_exit_are_those_that_a_fault_really_shuts_in():
    ladder = running("ladder")
    lost = losses(ladder.yard)
    for point, loss in lost.items():
        ladder.report(point, "fault")
        shut = [f"R{n}" for n in range(1, 9) if not ladder.recommend(f"S{n}", "EAST").candidates]
        ladder.report(point, "repaired")

        assert loss.without_exit == shut
    assert (lost["PM25"].roads, len(lost["PM25"].without_exit)) == ([], 8)


def test_the_losses_are_what_a_fault_really_costs():
    def reached(running_yard, entrance):
        roads = running_yard.yard.equipment.roads
        return {road for road in roads if running_yard.recommend(entrance, road).candidates}

    sound = running("esenler-depot")
    ways_in = [signal.id for signal in entrances(sound.yard)]
    assert ways_in == ["GATE_IN", "WASH_IN"]
    before = {entrance: reached(sound, entrance) for entrance in ways_in}
    for point, loss in losses(sound.yard).items():
        sound.report(point, "fault")
        after = {entrance: reached(sound, entrance) for entrance in ways_in}
        sound.report(point, "repaired")

        for entrance in ways_in:
            assert set(loss.by_entrance.get(entrance, ())) == before[entrance] - after[entrance]
        assert set(loss.roads) == set.union(*before.values()) - set.union(*after.values())
