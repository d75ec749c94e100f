"""Instances agree on whether the field has been heard, on a clock that the test moves."""

import pytest

from interlock.field.http import HttpLink
from interlock.field.link import Report
from interlock.service.runner import YardRunner
from tests.api.yards import fork
from tests.serving import eventually

SILENCE = 100


@pytest.fixture
def join(start, clock):
    """Starts one more instance."""
    running = []

    def join():
        running.append(runner := YardRunner(start(fork()), HttpLink(), SILENCE))
        runner.start(trust_layout=True)
        return runner

    yield join
    for runner in running:
        runner.stop()


def link_up_after(seconds, clock, *instances):
    """Once each has looked at the new time, and begun to look again."""
    clock.now += seconds
    for instance in instances:
        eventually(lambda instance=instance: instance._polled_at == clock.now)
    clock.now += 0.25
    for instance in instances:
        eventually(lambda instance=instance: instance._polled_at == clock.now)
    instances[0].live.catch_up()
    return instances[0].live.record.link_up


def test_a_heartbeat_to_one_instance_counts_for_the_other(join, clock):
    both = _, called = join(), join()
    assert link_up_after(50, clock, *both)
    called.report([], "gateway")
    assert link_up_after(20, clock, *both)
    called.report([], "gateway")

    assert link_up_after(45, clock, *both)
    assert link_up_after(45, clock, *both)
    assert not link_up_after(15, clock, *both)


def test_an_instance_that_joins_does_not_put_off_the_alarm(join, clock):
    first = join()
    first.report([Report(element="A", state="occupied")], "gateway")
    assert link_up_after(90, clock, first)

    second = join()

    assert link_up_after(1, clock, first, second)
    assert not link_up_after(15, clock, first, second)
