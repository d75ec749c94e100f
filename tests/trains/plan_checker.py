"""A checker of what `plan --json` prints, against the demand. It imports nothing of Interlock.

It follows each unit through the moves, and believes nothing that `assignments` says until then.
"""

from math import inf

from tests.trains.checker import Checker, require


def check_plan(layout, table, plan, rows=None, min_stay=600, closures=()):
    """`rows` are the demand's, as dicts, and `closures` are (point, start, end).

    Without `rows`, no train is in a pool.
    """
    checker, assignments = Checker(layout, table), plan["assignments"]
    rows = rows or [
        {k: a[k] for k in ("train", "arrival", "departure", "length")} for a in assignments
    ]
    units = _Units(rows, min_stay, {r["id"]: r.get("pools") for r in layout.get("roads", ())})
    for road, line in plan["standing"].items():
        first = {train: assignments[units.place(train, road)] for train in line}
        for berth in dict.fromkeys(one["berth"] for one in first.values()):
            trains = {t: one["length"] for t, one in first.items() if one["berth"] == berth}
            part = berth and berth.partition("/")[2].split("+")
            checker.stand(trains, part or checker.tracks_of(road))
    for move in plan["moves"]:
        require(checker.road_of(move["train"]) == move["from_road"], "it starts elsewhere")
        require(move["start"] >= move["due"], "it is early")
        checker.move(move["train"], units.make(move), move["candidates"], bool(move["to_road"]))
        require(checker.road_of(move["train"]) == move["to_road"], "it ends elsewhere")
        used = {
            p
            for leg in move["candidates"]
            for r in leg.split("+")
            for p in checker.routes[r]["points"]
        }
        for point, start, end in closures:
            require(
                not (point in used and start < move["end"] and move["start"] < end),
                f"{point} is closed",
            )
    require(checker.throws == plan["throws"], f"it makes {checker.throws} throws")
    units.check_answer(plan)
    return checker


class _Units:
    def __init__(self, rows, min_stay, pools_of_road):
        self.rows, self.min_stay, self.pools_of_road = rows, min_stay, pools_of_road
        self.standing = {}
        """For each unit in the depot: its row, and when it came."""
        self.out_as = {row["train"]: row["train"] for row in rows}
        """For each unit that is out or still to come, the train that it runs as."""
        self.length, self.unfit = {}, set()
        self.roads, self.units, self.taken, self.made = {}, {}, {}, set()

    def place(self, unit, road):
        row = self._row(train=unit, arrival=None)
        del self.out_as[unit]
        self._begin(unit, row, road, None)
        return row

    def make(self, move):
        """Returns the unit's length."""
        unit, due = move["train"], move["due"]
        if move["kind"] == "departure":
            self._depart(unit, self._row(train=move["departs_as"], departure=due), due)
        elif move["kind"] == "arrival":
            require(unit in self.out_as, f"{unit} is not out")
            row = self._row(train=self.out_as.pop(unit), arrival=due)
            self._begin(unit, row, move["to_road"], due)
        elif not move["added"]:
            left = self.rows[self.standing[unit][0]]
            require(left["departure"] == due, f"{unit} makes another's shunt")
            self.taken[self.standing[unit][0]] = self.standing[unit][0]
            self._begin(unit, self._row(train=left["train"], arrival=due), move["to_road"], due)
        return self.length[unit]

    def check_answer(self, plan):
        """Each booked move is made or said not to be, and `assignments` says what happened."""
        unserved = [s for s in plan["setbacks"] if s["outcome"] == "unserved"]
        excused = {(s["train"], s["due"]) for s in unserved}
        for index, (row, one) in enumerate(zip(self.rows, plan["assignments"], strict=True)):
            require(one["road"] == self.roads.get(index), f"row {index} is on another road")
            require(
                one["road"] or (row["train"], row["arrival"]) in excused, f"row {index} is lost"
            )
            has_left = row["departure"] is None or index in self.taken.values()
            require(
                has_left or (row["train"], row["departure"]) in excused, f"row {index} never leaves"
            )
            if index in self.taken:
                taken = self.rows[self.taken[index]]
                require(one["departs_as"] == taken["train"], f"row {index} leaves as another")
                require(one["unit"] == self.units[index], f"row {index} has another unit")
            else:
                require(one["leaves"] is None, f"row {index} does not leave")

    def _row(self, **cells):
        found = [i for i, row in enumerate(self.rows) if cells.items() <= row.items()]
        require(found, f"no row has {cells}")
        return found[0]

    def _begin(self, unit, index, road, time):
        row = self.rows[index]
        require(index not in self.roads, f"row {index} is begun twice")
        is_visit = row.get("kind", "stabling") != "stabling" and row["train"] not in self.unfit
        require(not is_visit or unit == row["train"], f"{unit} makes the visit of {row['train']}")
        require(not is_visit or row.get("road") in (None, road), f"{unit} is on the wrong road")
        pools = self.pools_of_road.get(road)
        is_given = time is None and row.get("road")
        require(is_given or not pools or row.get("pool") in pools, f"{road} does not take {unit}")
        require(
            self.length.setdefault(unit, row["length"]) == row["length"], f"{unit} changes length"
        )
        self.standing[unit] = index, -inf if time is None else time
        self.roads[index], self.units[index] = road, unit
        if row.get("unfit"):
            self.unfit.add(row["train"])
            require(unit == row["train"], f"{unit} comes for the unfit {row['train']}")

    def _depart(self, unit, index, time):
        (own, came), row = self.standing.pop(unit), self.rows[index]
        require(unit not in self.unfit, f"{unit} is unfit")
        require(index not in self.taken.values(), f"row {index} leaves twice")
        if row.get("pinned") and row["train"] not in self.unfit:
            require(unit == row["train"], f"{unit} takes a pinned departure")
        if own != index and self.rows[own]["train"] not in self.unfit:
            require(row.get("pool"), f"{unit} takes a departure that is in no pool")
            require(row["pool"] == self.rows[own].get("pool"), f"{unit} is of another pool")
            require(time - came >= self.min_stay, f"{unit} has not stood long enough")
        self.taken[own], self.out_as[unit] = index, row["train"]
