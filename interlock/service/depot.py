"""The whole service: its database, and each of its yards with a link to the field."""

import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from interlock.errors import InputError
from interlock.extras import require
from interlock.field.http import HttpLink
from interlock.field.link import Link
from interlock.field.simulated import SimulatedLink
from interlock.service.conductor import Conductor
from interlock.service.draft import Draft
from interlock.service.live import SYSTEM, LiveYard
from interlock.service.retention import Retention
from interlock.service.settings import Settings
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.yard.yard import Yard

log = logging.getLogger(__name__)


class Depot:
    def __init__(self, settings: Settings, yards: Sequence[Yard]) -> None:
        """Open the database and start every yard."""
        for id_, count in Counter(yard.id for yard in yards).items():
            if count > 1:
                raise InputError(f"two layouts have the id {id_!r}")
            if "/" in id_:
                raise InputError(f"the yard id {id_!r} is part of URLs, so it cannot hold a slash")
        links = [_link(settings, yard) for yard in yards]

        self.settings = settings
        self.yards: dict[str, Conductor] = {}
        with ExitStack() as undo:
            self.database = Database(settings.db)
            undo.callback(self.database.close)
            for yard, link in zip(yards, links, strict=True):
                live = LiveYard(Journal(self.database, yard.id), yard, advisory=settings.advisory)
                live.change(SYSTEM, "start", {}, partial(_choose_link, settings.field))
                conductor = self.yards[yard.id] = Conductor(live, link, settings.silence_seconds)
                undo.callback(conductor.stop)
                conductor.start(trust_layout=settings.trust_layout)
            undo.enter_context(Retention(self.database, settings).running())
            self.close = undo.pop_all().close


def _choose_link(field: str, draft: Draft) -> None:
    """Made-up throws and real ones do not belong in one ledger."""
    before, yard = draft.picture.link, draft.yard.id
    if field == before:
        return
    if before and field == "simulated":
        raise InputError(
            f"the ledger of {yard} comes from a real field, and a simulated one would add to it; "
            f"give --field {before}, or another --db"
        )
    if before == "simulated":
        log.warning("%s: this ledger holds throws of a simulated field", yard)
    draft.happen("link_chosen", field)


def _link(settings: Settings, yard: Yard) -> Link:
    if settings.field == "simulated":
        return SimulatedLink(settings.speed)
    if settings.field == "external":
        return HttpLink()
    require("paho", "mqtt", "the MQTT link")
    if not settings.mqtt_url:
        raise InputError("the MQTT link needs a broker: set --mqtt-url or INTERLOCK_MQTT_URL")
    from interlock.field.mqtt import Broker, MqttLink

    broker = Broker(
        url=settings.mqtt_url,
        username=settings.mqtt_username,
        password=settings.mqtt_password.get_secret_value() if settings.mqtt_password else None,
        prefix=settings.mqtt_prefix,
        ca_file=settings.mqtt_ca_file,
        cert_file=settings.mqtt_cert_file,
        key_file=settings.mqtt_key_file,
    )
    return MqttLink(broker, yard.id, settings.silence_seconds, advisory=settings.advisory)
