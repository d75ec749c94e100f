"""Where a schedule breaks a headway or overfills a station."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import Literal, NamedTuple

from interlock.line.schedule.network import Hold, Network, Stand, Times, Tracks

Kind = Literal["opposing", "following", "tracks", "loop"]


class Clash(NamedTuple):
    time: int
    kind: Kind
    place: int
    """A section for the first two kinds, a station for the others."""
    holds: tuple[Hold, ...]
    """The ways to end it. The first lets the earlier train go, and the second the later."""

    @property
    def in_section(self) -> bool:
        return self.kind in ("opposing", "following")

    def trains(self, network: Network) -> list[int]:
        return list(dict.fromkeys(network.runs[hold.goes].train for hold in self.holds))


class Detector:
    """Finds conflicts, in each section and then on each set of station tracks."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.resources = range(len(network.in_section) + len(network.tracks))
        self.used_by: list[set[int]] = [{run.section} for run in network.runs]
        for resource, tracks in enumerate(network.tracks, len(network.in_section)):
            for stand in tracks.stands:
                self.used_by[stand.enters].add(resource)
                self.used_by[stand.leaves].add(resource)
        self._hold = cache(network.hold)
        self._reach = [network.reach(run) for run in range(len(network.runs))]

    def everywhere(self, times: Times) -> list[Clash]:
        return sorted(found for resource in self.resources for found in self.at(resource, times))

    def at(self, resource: int, times: Times) -> Iterator[Clash]:
        """In time order."""
        sections = len(self.network.in_section)
        if resource < sections:
            return self._in_section(resource, times)
        return _on_tracks(self.network.tracks[resource - sections], times)

    def _in_section(self, section: int, times: Times) -> Iterator[Clash]:
        runs = self.network.runs
        order = sorted(self.network.in_section[section], key=times.__getitem__)
        for position, first in enumerate(order, 1):
            for second in order[position:]:
                apart = times[second] - times[first]
                if apart >= self._reach[first]:
                    break
                hold, other = self._hold(first, second), self._hold(second, first)
                if hold and other and -other.gap < apart < hold.gap:
                    alike = runs[first].outbound == runs[second].outbound
                    kind: Kind = "following" if alike else "opposing"
                    yield Clash(times[first], kind, section, (hold, other))


def _on_tracks(tracks: Tracks, times: Times) -> Iterator[Clash]:
    present: list[tuple[int, Stand]] = []
    for arrival, stand in sorted((times[s.enters] + s.after, s) for s in tracks.stands):
        present = [(until, other) for until, other in present if until > arrival]
        if len(present) >= tracks.count:
            soonest_gone, *others = (other for _, other in sorted(present))
            pairs = [(soonest_gone, stand), (stand, soonest_gone)]
            pairs += [p for p in permutations([soonest_gone, stand, *others], 2) if p not in pairs]
            holds = tuple(a.before(b) for a, b in pairs)
            yield Clash(
                arrival, "loop" if tracks.main_line_only else "tracks", tracks.station, holds
            )
        present.append((times[stand.leaves] + stand.until, stand))
