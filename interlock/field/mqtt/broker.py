"""Where the broker is, how to be let in, and what a yard's topics are called."""

import ssl
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from interlock.errors import InputError

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_MAX_TEXT_BYTES = 65_535


class Topics(NamedTuple):
    """Each side writes under its own level, so that a broker's access list can tell them apart."""

    reports: str
    gateway_offline: str
    orders: str
    routes: str
    poll: str
    errors: str
    service_offline: str

    @property
    def of_gateway(self) -> tuple[str, str]:
        return self.reports, self.gateway_offline


class Broker:
    """Settings that have been checked as far as they can be without connecting."""

    def __init__(
        self,
        url: str,
        *,
        username: str | None = None,
        password: str | None = None,
        prefix: str = "interlock",
        ca_file: Path | None = None,
        cert_file: Path | None = None,
        key_file: Path | None = None,
    ) -> None:
        scheme, self.host, self.port = _address(url)
        if scheme == "mqtt" and (ca_file or cert_file or key_file):
            raise InputError("MQTT certificates are set, but mqtt:// has no TLS; use mqtts://")
        if password is not None and username is None:
            raise InputError("an MQTT password needs a user name: set INTERLOCK_MQTT_USERNAME")
        _check_text("user name", username or "")
        _check_text("password", password or "")
        self.url = url
        self.username = username
        self.password = password
        self.tls = _tls(ca_file, cert_file, key_file) if scheme == "mqtts" else None
        self._prefix = prefix

    def topics(self, yard: str) -> Topics:
        """The prefix may have several levels. A yard's id is always one."""
        root = "/".join(map(_level, [*self._prefix.split("/"), yard]))
        topics = Topics(
            reports=f"{root}/gateway/reports",
            gateway_offline=f"{root}/gateway/offline",
            orders=f"{root}/service/orders",
            routes=f"{root}/service/routes",
            poll=f"{root}/service/poll",
            errors=f"{root}/service/errors",
            service_offline=f"{root}/service/offline",
        )
        _check_text("prefix", max(topics, key=len))
        return topics


def _level(text: str) -> str:
    """Percent-encode what MQTT gives a meaning to, or forbids."""
    return "".join(
        c if c.isprintable() and c not in "+#/$%" else quote(c, safe="", errors="surrogatepass")
        for c in text
    )


def _address(url: str) -> tuple[str, str, int]:
    """The errors leave the URL out, as it may hold a password."""
    if "@" in url:
        raise InputError(
            "the MQTT URL cannot hold credentials: "
            "set INTERLOCK_MQTT_USERNAME and INTERLOCK_MQTT_PASSWORD"
        )
    wrong = InputError("the MQTT URL must be mqtt://HOST or mqtts://HOST, with or without :PORT")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
        host.encode("idna")
    except ValueError:
        raise wrong from None
    more = parts.path.strip("/") or parts.query or parts.fragment
    if parts.scheme not in _PORTS or not host or " " in host or port == 0 or more:
        raise wrong
    return parts.scheme, host, port or _PORTS[parts.scheme]


def _check_text(what: str, text: str) -> None:
    try:
        size = len(text.encode())
    except UnicodeError:
        raise InputError(f"the MQTT {what} is not UTF-8") from None
    if size > _MAX_TEXT_BYTES:
        raise InputError(f"the MQTT {what} is too long")


def _tls(ca_file: Path | None, cert_file: Path | None, key_file: Path | None) -> ssl.SSLContext:
    if key_file and not cert_file:
        raise InputError("an MQTT key needs its certificate: set INTERLOCK_MQTT_CERT_FILE")
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(f"cannot use the MQTT CA file {ca_file}: {error.strerror}") from None
    if cert_file:
        try:
            # Given no password, OpenSSL would stop to ask for one at the terminal.
            context.load_cert_chain(cert_file, key_file, password="")
        except OSError as error:
            raise InputError(
                f"cannot use the MQTT certificate {cert_file} with the key in "
                f"{key_file or cert_file} (both PEM, with no passphrase): {error.strerror}"
            ) from None
    return context
