"""The real service wired to the world through a gateway, and judged after every step."""

from itertools import count

from interlock.errors import InputError
from interlock.field.link import orders_for
from interlock.service.views import route_view
from tests.safety import world as truth
from tests.safety.checker import judge_clearing, judge_orders, judge_silence, judge_turn
from tests.safety.core import ends_of, shown_by
from tests.safety.happenings import TROUBLES, Bounds, Happening
from tests.safety.railway import TICK, Railway
from tests.service.stepped import Stepped

MOVES = ("pass", "head", "tail", "slide", "draw", "arrive", "leave")
LINK_TIMEOUT = 2
"""Under one tick, so that a lost link is noticed before any timer runs out."""


class Commands:
    """The service with the face of `Interlocking`, as far as `Railway` commands it."""

    def __init__(self, service):
        self.service = service

    def routes(self):
        state = self.service.live.record.state
        return [route_view(state, lock) for lock in state.locks]

    def __getattr__(self, command):
        def give(*arguments, **options):
            return self.service.do(
                lambda transaction: getattr(transaction, command)(*arguments, **options)
            )

        return give


class ServedRailway(Railway):
    def __init__(self, layout, database, clock, random):
        super().__init__(layout)
        entries = tuple(edge for edge in self.plan.edges if edge.endswith(".a"))
        self.bounds = Bounds(trains=2, troubles=TROUBLES, entries=entries, turning=True)
        self.table = self.yard.route_table()
        self.clock, self.random = clock, random
        self.service = Stepped(database, layout, clock, LINK_TIMEOUT)
        self.interlocking = Commands(self.service)
        self.field_error = 0
        """Of the gateway's clock."""
        self.queue = []
        """The checker's own: (id, signal, destination), in the order of asking."""
        self.sent, self.straggler = [], []
        self._serial, self._first_id = count(1), 0
        self._linked, self._ignored = True, False
        self._entries = []
        self.service.live.listeners.append(self._entries.append)

    # The dispatcher

    def enqueue(self, start, to):
        outcome = self.service.ask(start, to, queue=True)
        if outcome.candidate:
            self.queue.append(("now" if outcome else outcome.candidate, start, to))
        world = self._granted(self.world, "now", outcome.candidate) if outcome else self.world
        self._judge(f"queue {start} {to}", world, ())

    def withdraw(self, request):
        self.queue.remove(request)
        self.service.do(
            lambda transaction: transaction.happen("request_dequeued", request[0], "cancelled")
        )
        self._judge(f"withdraw {request[0]}", self.world, ())

    def strays(self):
        """Cars that could roll in from an edge onto a route that no train has authority over."""
        world = self.world
        held = {circuit for hold in self.shown.holds for circuit in hold.circuits}
        promised = {s.circuit for t in world.trains for a in t.authorities for s in a.ahead()}
        free = held - promised - truth.under_trains(world) if not world.troubles else ()
        for edge in self.plan.edges:
            if (step := self.plan.onward[edge][0]).circuit in free:
                after = truth.with_train(world, None, truth.Train((step,)))
                yield Happening(f"stray at {edge}", after, (("occupied", "circuit", step.circuit),))

    # The gateway

    def let(self, happening, *, refused_first=False):
        reports = self._tell(happening.inputs)
        if refused_first and reports:
            self._post(f"refused {happening.name}", happening.world, [*reports, ("nowhere", "N")])
        self._post(happening.name, happening.world, reports)

    def reorder(self, moves):
        """The reports of a few moves come in one batch, in any order."""
        reports = self._move_unseen(moves)
        self.random.shuffle(reports)
        self._post("reordered", self.world, reports)

    def repeat(self):
        self._post("repeated", self.world, self.random.choice(self.sent[-3:] or [[]]))

    def straggle(self):
        """The whole state, taken now and delivered when this is next called."""
        late, self.straggler = self.straggler, [] if self.straggler else self._everything()
        self._post("late" if late else "held", self.world, late)

    def renumber(self):
        self._first_id = next(self._serial)
        self._post("renumbered", self.world, self._everything())

    def step_clock(self, whose, seconds):
        if whose != "service":
            self.field_error += seconds
            self.sent, self.straggler = [], []
        if whose != "field":
            self.clock.error += seconds
        self._judge(f"clock {whose} {seconds}", self.world, ())

    def outage(self, how, moves, batches):
        """The service is killed or the link is lost. Trains move on, and then all is reported."""
        self._mend_flickers()
        self._linked = False
        self._move_unseen(moves)
        if how == "restart":
            self.service.restart()
            self.service.live.listeners.append(self._entries.append)
            self._judge(how, self.world, ())
        else:
            self._tick(how)
        judge_silence(self.shown)
        self._linked = True
        reports = self._everything()
        for first in range(batches):
            self._post("restored", self.world, reports[first::batches], ask_again=False)

    def wait(self, seconds):
        self._mend_flickers()
        for _ in range(seconds // TICK):
            self._tick("wait")

    def _tick(self, name):
        world = self._aged()
        self.clock.now += TICK
        if self._linked and (self.service.post().unknown or self._ignored):
            reports, self._ignored = self._everything(), False
            self._send(reports)
        self.service.step()
        self._judge(name, world, ())

    def _post(self, name, world, reports, *, ask_again=True):
        unknown = self._send(reports)
        self._judge(name, world, ())
        if ask_again and unknown and self.random.random() < 0.5:
            self._post("resent", self.world, self._everything(), ask_again=False)

    def _send(self, reports):
        """Returns whether the service asks for everything."""
        try:
            receipt = self.service.post(*reports)
        except InputError:
            self.seen["refused"] += 1
            self._ignored = True
            return False
        self.sent.append(reports)
        self._ignored |= any(each.reason == "late" for each in receipt.ignored)
        self.seen.update(f"ignored as {each.reason}" for each in receipt.ignored)
        return receipt.unknown

    def next_move(self):
        """One that takes a train or a point further on its way, if there is any."""
        possible = [h for name, h in self.possible().items() if name.startswith(MOVES)]
        return self.random.choice(possible) if possible else None

    def _move_unseen(self, moves):
        reports = []
        for _ in range(moves):
            if happening := self.next_move():
                self.story.append(f"({happening.name})")
                self.seen["passed unseen"] += happening.name.startswith("pass")
                self.world = happening.world
                reports += self._tell(happening.inputs)
        return reports

    def _tell(self, inputs):
        """Blocks are commands. The rest become reports, with ids and times."""
        reports = []
        for word, kind, id_ in inputs:
            if word in ("block", "unblock"):
                getattr(self.interlocking, word)(f"{kind}:{id_}")
            else:
                serial = next(self._serial)
                time = self.clock.now + self.field_error + serial / 10_000
                reports.append((f"{kind}:{id_}", word, str(serial - self._first_id), time))
        return reports

    def _everything(self):
        world, read = self.world, truth.readings(self.world)
        inputs = [(read.get(id_, "clear"), "circuit", id_) for id_ in self.plan.circuits]
        for point, lie in truth.lies(self.plan, world).items():
            lost = lie == "stuck" or ("lost", "point", point) in world.troubles
            word = "lost" if lost else lie if lie in truth.AT_REST else "moving"
            inputs.append((word, "point", point))
        for kind, id_ in self.plan.things:
            faulty = ("faulty", kind, id_) in world.troubles
            if faulty or self._ignored:
                inputs.append(("fault" if faulty else "repaired", kind, id_))
        self.random.shuffle(inputs)
        return self._tell(inputs)

    # The judge

    def _judge(self, name, world, _):
        events = [event for entry in self._entries for event in entry.events]
        self._entries.clear()
        for kind, id_, details in events:
            if kind == "request_dequeued" and details[0].startswith("set as "):
                world = self._granted(world, id_, details[0].split()[2])
                self.seen["set from the queue"] += 1
        super()._judge(name, world, events)

    def _granted(self, world, id_, candidate):
        routes = [(*ends_of(self.yard, route), route) for route in candidate.split("+")]
        place = [request[0] for request in self.queue].index(id_)
        with self._telling_the_story():
            judge_turn([signal for _, signal, _ in self.queue[:place]], routes)
        del self.queue[place]
        # The same route may have been released a moment before, and its permit has lapsed.
        kept = frozenset(permit for permit in world.permits if permit[:3] not in routes)
        return truth.after_request(world._replace(permits=kept), routes, call_on=False)

    def _outputs(self, world):
        orders = orders_for(self.service.live.record.state)
        judge_orders(self.plan, world, orders.throws)
        shown = shown_by(self.yard, orders.aspects, self.interlocking.routes())
        judge_clearing(self.plan, world, self.shown, shown)
        return shown
