"""A morning in `inputs/depot.yaml` that causes every kind of event that a real field can."""

from datetime import UTC, datetime

from tests.release.driving import INPUTS, MADE_AT, read
from tests.serving import eventually, send

CIRCUITS = ("IN", "A", "B", "C", "D", "E", "OUT", "P1", "P2", "P3", "P4")
KEYED_REQUEST = {"from": "S1", "to": "R2", "train": "-"}
KEY = {"Idempotency-Key": "first-route"}


def timed_throws():
    """31 throws of P4 with ids and times, yesterday and today. They slow down."""
    reports = []
    for n in range(31):
        began = MADE_AT - (31 - n) * 1800
        for state, at in (("moving", began), ("RN"[n % 2], began + 4 + n / 10)):
            time = datetime.fromtimestamp(at, UTC).isoformat()
            reports.append({"element": "P4", "state": state, "id": f"{n} {state}", "time": time})
    return reports


def whole_field(yard, occupied=()):
    lies = read(yard, "/state")["positions"]
    return [{"element": f"point:{id_}", "state": lie} for id_, lie in lies.items()] + [
        {"element": f"circuit:{id_}", "state": "occupied" if id_ in occupied else "clear"}
        for id_ in CIRCUITS
    ]


class Story:
    def __init__(self, yard):
        self.yard = yard

    def tell(self):
        self.call("POST", "/reports", whole_field(self.yard))
        self.keep_the_ledger()
        self.meet_faults()
        self.set_and_cancel()
        self.fail_to_plan()
        self.work_the_day()
        self.leave_things_open()

    def keep_the_ledger(self):
        counters = (INPUTS / "counters.csv").read_bytes()
        self.yard.post("/counters", content=counters).raise_for_status()
        self.call("POST", "/services", {"point": "P1", "on": "2026-02-01", "note": "Yağlandı"})
        self.call("POST", "/services", {"point": "P4", "work": "replacement", "on": "2026-01-10"})
        self.call("POST", "/reports", timed_throws())
        self.call("PUT", "/ranking", {"policy": "weighted", "alpha": 0.3, "ages": "lifetime"})

    def meet_faults(self):
        self.report("P3 R")  # By hand; the command is then brought into line.
        self.call("POST", "/throws", {"point": "P3", "position": "R"})
        self.call("POST", "/throws", {"point": "P3", "position": "N"})
        eventually(lambda: "failed" in read(self.yard, "/state")["points"]["P3"])
        self.report("P3 N, P2 lost, P2 N, D disturbed, D clear, S3 fault, S3 repaired")
        self.call("DELETE", "/alarms/lost:P2")
        self.call("PUT", "/blocks/P1")
        self.call("POST", "/throws", {"point": "P1", "position": "R"}, refused=True)
        self.call("POST", "/routes", {"from": "S1", "to": "R2"}, refused=True)
        self.call("DELETE", "/blocks/P1")

    def set_and_cancel(self):
        """A train runs through R1, and a circuit drops out behind it. Another route is given up."""
        self.set("S1", "S4", candidate="S1-S2+S2-S4")
        waiting = self.call("POST", "/routes", {"from": "S1", "to": "R2", "queue": True})
        self.call("DELETE", f"/routes/{waiting['id']}")
        self.report("IN occupied, P1 occupied, A occupied, P1 clear, P1 occupied, IN clear")
        self.report("P1 clear, P2 occupied, A clear, OUT occupied, P2 clear, OUT clear")
        route = self.yard.post("/routes", json=KEYED_REQUEST, headers=KEY).json()
        self.call("DELETE", f"/routes/{route['id']}")
        self.obey()

    def fail_to_plan(self):
        """One train has no road, and another is overdue."""
        self.load(b"train,arrival,departure,length\nM08,,12:00,70\nM09,09:10,13:00,70\n")
        self.wait_for("no_plan")
        self.call("POST", "/day/times", {"train": "M09", "arrival": "08:50"})
        eventually(lambda: "train_overdue" in self.yard.get("/journal?subject=M09").text)
        self.call("DELETE", "/day")

    def work_the_day(self):
        self.report("B occupied")
        self.load((INPUTS / "day.csv").read_bytes())
        self.wait_for("planned")
        self.call("POST", "/day/times", {"train": "M03", "arrival": "11:20"})
        self.call("POST", "/day/places", {"train": "M05", "state": "over"})
        self.call("DELETE", f"/routes/{self.set('S1', 'R1', train='M02')}")
        self.set("S1", "R1", train="M02")
        self.report("IN occupied, P1 occupied, IN clear, A occupied, P1 clear")

    def leave_things_open(self):
        """Locks with timers, a train on its way, a queue, blocks, a fault and alarms."""
        self.set("S2", "S4", train="M02")
        self.call("POST", "/emergency-releases", {"route": "S2-S4"})
        self.set("S1", "Atölye", train="-")
        self.report("IN occupied, P1 occupied, IN clear, P3 occupied, P1 clear")
        self.call("POST", "/routes", {"from": "S3", "to": "S4", "train": "M01", "queue": True})
        self.call("PUT", "/blocks/P4")
        self.call("PUT", "/blocks/S5")
        self.call("PUT", "/faults/E")
        self.call("POST", "/day/plans")
        self.wait_for("planned")

    def call(self, method, path, body=None, *, refused=False):
        response = self.yard.request(method, path, json=body)
        assert response.status_code == 409 if refused else response.is_success, response.text
        return response.json() if response.content else None

    def report(self, reports):
        send(self.yard, reports).raise_for_status()

    def set(self, start, to, **more):
        route = self.call("POST", "/routes", {"from": start, "to": to, **more})
        self.obey()
        return route["id"]

    def obey(self):
        for point, position in read(self.yard, "/orders")["throws"].items():
            self.report(f"point:{point} {position}")

    def load(self, table):
        query = {"from": "S1", "to": "S4", "seconds": 1}
        self.yard.put("/day", params=query, content=table).raise_for_status()

    def wait_for(self, status):
        def reached():
            day = read(self.yard, "/day")
            assert day["status"] == status, day
            return True

        eventually(reached)
