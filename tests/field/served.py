"""The real service on an MQTT link, with the gateway's layout."""

import json

from tests.field.gateway import LAYOUT
from tests.serving import Service


class Served(Service):
    def __init__(self, folder, broker, **settings):
        (folder / "demo.json").write_text(json.dumps(LAYOUT))
        super().__init__(folder, "demo.json", field="mqtt", mqtt_url=broker.url, **settings)

    def get(self, path, **query):
        return self.api.get(f"/v1/yards/demo/{path}", params=query).json()

    def point(self):
        [point] = self.get("points")
        return point["position"], point["throws"]

    def unknown(self):
        state = self.get("state")
        flags = state["points"] | state["circuits"]
        return {id_ for id_ in flags if "unknown" in flags[id_]}

    def knows_all(self):
        return not self.unknown()

    def knows_nothing(self):
        return self.unknown() == {"P1", "IN", "TP1", "A", "B"}

    def set_route(self, to):
        return self.api.post("/v1/yards/demo/routes", json={"from": "S1", "to": to})

    def alarms(self):
        return {alarm["kind"] for alarm in self.get("state")["alarms"]}
