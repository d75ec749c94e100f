"""Who we are to an OPC UA server, and which servers we trust."""

from collections.abc import Callable
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from asyncua import Client, ua
from asyncua.crypto import security_policies
from asyncua.crypto.uacrypto import CertProperties
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

from interlock.errors import InputError
from interlock.field.tags.device import DeviceError
from interlock.files import read_bytes

DENIED, NOT_TRUSTED = "device_denies_access", "device_not_trusted"

_POLICIES = (
    security_policies.SecurityPolicyBasic256Sha256,
    security_policies.SecurityPolicyAes256Sha256RsaPss,
    security_policies.SecurityPolicyAes128Sha256RsaOaep,
)
_MODES = (ua.MessageSecurityMode.SignAndEncrypt, ua.MessageSecurityMode.Sign)
_DER = serialization.Encoding.DER
_MAX_BYTES = 1 << 20

_T = TypeVar("_T")


class OpcUaIdentity:
    """Settings that have been checked as far as they can be without connecting."""

    def __init__(
        self,
        *,
        username: str | None = None,
        password: str | None = None,
        cert_file: Path | None = None,
        key_file: Path | None = None,
        server_cert_file: Path | None = None,
    ) -> None:
        if password is not None and username is None:
            raise InputError("an OPC UA password needs a user name: set INTERLOCK_OPCUA_USERNAME")
        self._username, self._password = username, password
        self.is_secure = bool(cert_file or key_file or server_cert_file)
        if not self.is_secure:
            return
        if not (cert_file and key_file and server_cert_file):
            raise InputError(
                "a secure OPC UA link needs all of INTERLOCK_OPCUA_CERT_FILE, "
                "INTERLOCK_OPCUA_KEY_FILE and INTERLOCK_OPCUA_SERVER_CERT_FILE"
            )
        certificate = _load(cert_file, _certificates, "a certificate")[0]
        key = _load(key_file, _key, "an RSA key without a passphrase")
        if key.public_key() != certificate.public_key():
            raise InputError(f"{key_file} is not the key of the certificate {cert_file}")
        self._uri = _application_uri(certificate, cert_file)
        self._certificate = certificate.public_bytes(_DER)
        plain = (serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        self._key = key.private_bytes(_DER, *plain)
        self._trusted = _load(server_cert_file, _certificates, "a certificate")

    @property
    def exposes_password(self) -> bool:
        return self._password is not None and not self.is_secure

    async def connect(self, client: Client) -> None:
        """Nothing secret is sent until the server has proved that it has a trusted key."""
        client.name = client.description = "Interlock"
        client.application_uri = self._uri if self.is_secure else "urn:interlock"
        if self._username is not None:
            client.set_user(self._username)
        if self._password is not None:
            client.set_password(self._password)
        if not self.is_secure:
            await client.connect()
            return
        await self._secure(client)
        try:
            await client.connect()
        except (ConnectionError, TimeoutError):  # It has just listed its endpoints, so it is there.
            why = "it makes no secure connection; it may not trust our certificate"
            raise DeviceError(why, DENIED) from None

    async def _secure(self, client: Client) -> None:
        endpoints = await client.connect_and_get_server_endpoints()
        offers = {(each.SecurityMode, each.SecurityPolicyUri): each for each in endpoints}
        for mode in _MODES:
            for policy in _POLICIES:
                if endpoint := offers.get((mode, policy.URI)):
                    ours = CertProperties(self._certificate, "der")
                    theirs = CertProperties(self._trust(endpoint.ServerCertificate or b""), "der")
                    key = CertProperties(self._key, "der")
                    await client.set_security(policy, ours, key, None, theirs, mode)
                    return
        raise DeviceError("it offers no secure endpoint with a current policy", NOT_TRUSTED)

    def _trust(self, chain: bytes) -> bytes:
        """The trusted certificate with which the server's chain begins."""
        for certificate in self._trusted:
            if chain.startswith(der := certificate.public_bytes(_DER)):
                first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
                if not first <= datetime.now(UTC) <= last:
                    why = f"its certificate is valid only from {first:%F} to {last:%F}"
                    raise DeviceError(why, NOT_TRUSTED)
                return der
        own = chain[: 4 + int.from_bytes(chain[2:4])]  # A DER sequence begins with its length.
        why = f"its certificate, with SHA-256 {sha256(own).hexdigest()}, is not a trusted one"
        raise DeviceError(why, NOT_TRUSTED)


def _load(path: Path, parse: Callable[[bytes], _T], wanted: str) -> _T:
    data = read_bytes(path, _MAX_BYTES)
    try:
        return parse(data)
    except (ValueError, TypeError):
        raise InputError(f"{path} does not hold {wanted}, as PEM or DER") from None


def _certificates(data: bytes) -> list[x509.Certificate]:
    if b"-----BEGIN" in data:
        return x509.load_pem_x509_certificates(data)
    return [x509.load_der_x509_certificate(data)]


def _key(data: bytes) -> RSAPrivateKey:
    is_pem = b"-----BEGIN" in data
    load = serialization.load_pem_private_key if is_pem else serialization.load_der_private_key
    if not isinstance(key := load(data, None), RSAPrivateKey):
        raise TypeError
    return key


def _application_uri(certificate: x509.Certificate, file: Path) -> str:
    """A server refuses a client that gives any other than the one in its certificate."""
    for extension in certificate.extensions:
        if isinstance(names := extension.value, x509.SubjectAlternativeName):
            for uri in names.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    raise InputError(f"{file} needs a URI as a subject alternative name, such as urn:interlock")
