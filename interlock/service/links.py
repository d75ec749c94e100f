"""Making each yard's link to the field from the settings."""

import logging
from collections.abc import Sequence

from pydantic import SecretStr

from interlock.errors import InputError
from interlock.extras import require
from interlock.field.http import HttpLink
from interlock.field.link import Link
from interlock.field.simulated import SimulatedLink
from interlock.field.tags.coverage import coverage_warnings
from interlock.field.tags.device import LinkTiming, TagDevice
from interlock.field.tags.link import TagLink
from interlock.field.tags.wiring import wire
from interlock.formats.tags import load_tags
from interlock.service.settings import Settings
from interlock.service.simulated_depot import SimulatedDepot
from interlock.yard.yard import Yard

log = logging.getLogger(__name__)


def links_for(settings: Settings, yards: Sequence[Yard]) -> list[Link]:
    """Everything that can be checked without connecting is checked here."""
    if settings.advisory and settings.request_routes:
        raise InputError("--advisory sends nothing, and --request-routes does; give one of them")
    if settings.uses_tags:
        return _tag_links(settings, yards)
    if settings.tags:
        raise InputError("a tag table is for --field modbus or --field opcua; give one of them")
    if settings.field == "simulated":
        kind = SimulatedDepot if settings.requests_routes else SimulatedLink
        return [kind(settings.speed) for _ in yards]
    if settings.field == "external":
        return [HttpLink() for _ in yards]
    return [_mqtt_link(settings, yard) for yard in yards]


def tag_devices(settings: Settings) -> dict[str, TagDevice]:
    """The devices of the Modbus or OPC UA link, by the names in their URLs."""
    timing = LinkTiming(settings.poll, settings.silence_seconds, settings.pulse)
    if timing.timeout < 2 * timing.poll:
        raise InputError("the link timeout must be at least two polls")
    if settings.field == "modbus":
        require("pymodbus", "modbus", "the Modbus link")
        if not settings.modbus_url:
            raise InputError("the Modbus link needs a device: set --modbus-url modbus://HOST:PORT")
        from interlock.field.modbus import modbus_devices

        return modbus_devices(settings.modbus_url, timing)

    require("asyncua", "opcua", "the OPC UA link")
    if not settings.opcua_url:
        raise InputError("the OPC UA link needs a server: set --opcua-url opc.tcp://HOST:PORT")
    from interlock.field.opcua import OpcUaIdentity, opcua_devices

    identity = OpcUaIdentity(
        username=settings.opcua_username,
        password=_text_of(settings.opcua_password),
        cert_file=settings.opcua_cert_file,
        key_file=settings.opcua_key_file,
        server_cert_file=settings.opcua_server_cert_file,
    )
    if identity.exposes_password:
        log.warning("the OPC UA password goes to a server that no certificate vouches for")
    return opcua_devices(settings.opcua_url, timing, identity)


def _tag_links(settings: Settings, yards: Sequence[Yard]) -> list[Link]:
    devices, files = tag_devices(settings), settings.tag_files
    if len(files) != len(yards):
        raise InputError(
            f"the {settings.field} link needs one --tags TAGS.csv for each layout; "
            "`interlock tags LAYOUT -o TAGS.csv` writes a blank one"
        )
    links: list[Link] = []
    unused, orders = set(devices.values()), not settings.advisory
    for yard, file in zip(yards, files, strict=True):
        table, warnings = load_tags(file, yard)
        wiring = wire(table, devices, orders=orders)
        for warning in (*warnings, *coverage_warnings(table, yard, orders=orders)):
            log.warning("%s", warning)
        unused -= {each.device for each in wiring}
        links.append(TagLink(yard, wiring, settings.field))
    for device in unused:
        log.warning("no row of a tag table is for the device %s", device.name)
    return links


def _mqtt_link(settings: Settings, yard: Yard) -> Link:
    require("paho", "mqtt", "the MQTT link")
    if not settings.mqtt_url:
        raise InputError("the MQTT link needs a broker: set --mqtt-url or INTERLOCK_MQTT_URL")
    from interlock.field.mqtt import Broker, MqttLink

    broker = Broker(
        url=settings.mqtt_url,
        username=settings.mqtt_username,
        password=_text_of(settings.mqtt_password),
        prefix=settings.mqtt_prefix,
        ca_file=settings.mqtt_ca_file,
        cert_file=settings.mqtt_cert_file,
        key_file=settings.mqtt_key_file,
    )
    return MqttLink(
        broker,
        yard.id,
        settings.silence_seconds,
        advisory=settings.advisory,
        request_routes=settings.requests_routes,
    )


def _text_of(secret: SecretStr | None) -> str | None:
    return secret.get_secret_value() if secret else None
