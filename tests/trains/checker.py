"""A checker of lengths, order and reversals. It imports nothing of Interlock.

It takes a layout as plain data and the rows of its route table, and walks each route over the
links by the positions of its points. Its yards have track, points, slips and crossings.
"""

from itertools import pairwise, permutations, product


class BrokenRuleError(AssertionError):
    pass


def require(holds, why):
    if not holds:
        raise BrokenRuleError(why)


def other_end(port):
    return port[:-1] + ("a" if port.endswith("b") else "b")


def element(port):
    return port.rpartition(".")[0]


class Checker:
    def __init__(self, layout, table):
        self.tracks = {track["id"]: track for track in layout["tracks"]}
        self.link = {a: b for pair in layout["links"] for a, b in (pair, pair[::-1])}
        self.port_of = {signal["id"]: signal["at"] for signal in layout["signals"]}
        self.routes = {row["id"]: row for row in table}
        self.shares = layout.get("rules", {}).get("share_roads", True)
        self.lies = {p["id"]: p.get("position", "N") for p in layout.get("points", ())}
        self.crossings = {one["id"] for one in layout.get("crossings", ())}
        self.slips = {one["id"]: {} for one in layout.get("slips", ())}
        """For each side of a slip, its point."""
        for slip, side in product(layout.get("slips", ()), "ab"):
            point = self.slips[slip["id"]][side] = slip.get(side, {}).get(
                "id", f"{slip['id']}-{side}"
            )
            self.lies[point] = slip.get(side, {}).get("position", "N")
        self.throws = 0
        self.length = {}
        self.on = {}
        """The tracks that each standing train has."""
        self.orders = {}
        """For some tracks, every order that their trains may have, from the lesser outer port."""

    def stand(self, trains, tracks, ordered=True):
        """Trains that are there at the start. Which way round their list runs is left open."""
        self.length |= trains
        self.on |= dict.fromkeys(trains, frozenset(tracks))
        names = tuple(trains)
        self.orders[frozenset(tracks)] = {names, names[::-1]} if ordered else {*permutations(names)}
        self._check_room(frozenset(tracks))

    def road_of(self, train):
        return self.tracks[min(self.on[train])]["road"] if train in self.on else None

    def move(self, train, length, legs, stays):
        """Make a move, given as the ids of its legs. Returns its first signal and its last port."""
        self.length[train] = length
        paths = [self._walk(leg) for leg in legs]
        if train in self.on:
            self._leave(train, paths[0][0])
        for path, after in pairwise(paths):
            self._reverse(train, path[-1], after[0])
        home = self._berth(paths[-1], length) if stays else frozenset()
        last_stretch = [port for port in paths[-1][1:] if element(port) in home]
        passed = [port for path in paths for port in path[1:]]
        for port in passed[: len(passed) - len(last_stretch)]:
            self._require_empty(element(port), train)
        if stays:
            # Nothing would show it passing a signal that stands right at an occupied track.
            signal = self.port_of[self.routes[legs[-1].split("+")[-1]]["entry"]]
            self._require_empty(element(self.link[signal]), train)
            self._enter(train, home, paths[-1][-1])
        return self.routes[legs[0].split("+")[0]]["entry"], paths[-1][-1]

    def _walk(self, leg):
        """The port of its signal, and then each port by which it leaves an element."""
        rows = [self.routes[id_] for id_ in leg.split("+")]
        ports = [self.port_of[rows[0]["entry"]]]
        for row in rows:
            require(self.port_of[row["entry"]] == ports[-1], f"{leg} has a gap")
            self.throws += sum(self.lies[point] != lie for point, lie in row["points"].items())
            self.lies |= row["points"]
            while True:
                name, _, end = self.link[ports[-1]].rpartition(".")
                if name in self.tracks:
                    ports.append(other_end(f"{name}.{end}"))
                elif name in self.crossings:
                    ports.append(f"{name}.{'b' if end[0] == 'a' else 'a'}{end[1]}")
                elif name in self.slips:
                    ways = {s: s + "12"[self.lies[p] == "R"] for s, p in self.slips[name].items()}
                    require(ways.pop(end[0]) == end, f"{leg} runs through {name}")
                    ports.append(f"{name}.{ways.popitem()[1]}")
                else:
                    leg_ = "normal" if self.lies[name] == "N" else "reverse"
                    require(end in ("toe", leg_), f"{leg} runs through {name}")
                    ports.append(f"{name}.{leg_ if end == 'toe' else 'toe'}")
                if ports[-1] == self.port_of.get(row["exit"], row["exit"]):
                    break
        return ports

    def _behind(self, port):
        """The ports of the plain track that leads up to a port, nearest first."""
        while element(port) in self.tracks:
            yield port
            port = self.link.get(other_end(port), ".")

    def _leave(self, train, signal):
        own = self.on.pop(train)
        for port in self._behind(signal):
            require(port == signal or port not in self.port_of.values(), f"{train} passes a signal")
            if element(port) in own:
                break
            self._require_empty(element(port), train)
        else:
            raise BrokenRuleError(f"{train} does not stand behind {signal}")
        require(port in self._outer(own), f"{train} stands astride {signal}")
        at = -self._outer(own).index(port)
        left = {order[:-1] if at else order[1:] for order in self.orders[own] if order[at] == train}
        require(left, f"{train} leaves through another train")
        self.orders[own] = left

    def _reverse(self, train, stop, signal):
        room = 0
        for port in self._behind(stop):
            track = self.tracks[element(port)]
            require(track.get("reversible"), f"{train} reverses on {track['id']}")
            room += track.get("length") or 0
            if other_end(port) == signal:
                require(not 0 < room < self.length[train], f"{train} reverses on {room} m")
                return
        raise BrokenRuleError(f"{train} starts again from {signal}, where it is not")

    def _berth(self, path, length):
        """Back from where it stops, to the first signal that leaves room for it."""
        road = self.tracks.get(element(path[-1]), {}).get("road")
        require(road, f"{path[-1]} is in no road")
        tracks = []
        for port in self._behind(path[-1]):
            metres = self._metres(tracks)
            is_enough = port in self.port_of.values() and metres >= (length or 1)
            if is_enough or self.tracks[element(port)].get("road") != road:
                break
            tracks.append(element(port))
        return frozenset(tracks)

    def _enter(self, train, home, stop):
        for other, tracks in self.on.items():
            require(tracks == home or not tracks & home, f"{train} runs into {other}")
        is_towards_lesser = stop == self._outer(home)[0]
        orders = self.orders.get(home) or {()}
        self.orders[home] = {(*o, train) if is_towards_lesser else (train, *o) for o in orders}
        self.on[train] = home
        self._check_room(home)

    def _check_room(self, home):
        lengths = [self.length[train] for train, tracks in self.on.items() if tracks == home]
        metres = self._metres(home)
        require(len(lengths) == 1 or (self.shares and metres), f"{sorted(home)} is shared")
        total = sum(filter(None, lengths))
        require(not 0 < metres < total, f"{total} m stand on {metres} m")

    def _require_empty(self, track, train):
        for other, tracks in self.on.items():
            require(track not in tracks, f"{train} runs through {other} on {track}")

    def _outer(self, tracks):
        ports = (f"{track}.{end}" for track in tracks for end in "ab")
        return sorted(port for port in ports if element(self.link.get(port, ".")) not in tracks)

    def _metres(self, tracks):
        return sum(self.tracks[track].get("length") or 0 for track in tracks)

    def tracks_of(self, road):
        return [id_ for id_, track in self.tracks.items() if track.get("road") == road]
