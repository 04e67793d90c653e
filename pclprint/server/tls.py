"""The server's certificate: the site's own, or one that is made at the first start and kept in the spool."""

import logging
import os
import ssl
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path

from pclprint.errors import OptionError
from pclprint.server.access import parse_ip
from pclprint.server.settings import Settings
from pclprint.spool.folders import sync

log = logging.getLogger(__name__)

CERTIFICATE, PRIVATE_KEY = "certificate.pem", "private-key.pem"

_VALID_DAYS = 3650
"""Clients remember the first certificate that they see, and refuse another while it is valid."""


def tls_context(settings: Settings, folder: Path, names: Iterable[str]) -> ssl.SSLContext | None:
    """`names` are this machine's. Printing goes on in the clear if a certificate of our own cannot be had."""
    if not settings.tls:
        return None
    if settings.certificate:
        return _context(settings.certificate, settings.private_key)
    try:
        if not ((folder / CERTIFICATE).exists() and (folder / PRIVATE_KEY).exists()):
            _make_certificate(folder, names)
            log.info("made a certificate for TLS: %s", folder / CERTIFICATE)
        return _context(folder / CERTIFICATE, folder / PRIVATE_KEY)
    except (OSError, OptionError) as error:
        if settings.require_tls:
            raise OptionError(f"server.require_tls needs a certificate: {error}") from None
        log.error("TLS is off: %s; remove %s to have a new certificate made", error, folder)
        return None


def _context(certificate: Path, key: Path | None) -> ssl.SSLContext:
    for name, path in (("certificate", certificate), ("private_key", key)):
        try:
            if path:
                path.open("rb").close()
        except OSError as error:
            raise OptionError(f"server.{name}: cannot read {path}: {error.strerror}") from None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        context.load_cert_chain(certificate, key, password="")  # without one, OpenSSL would ask on the terminal
    except OSError:
        raise OptionError(
            f"server.certificate: {certificate} must be a certificate in PEM form, and {key or certificate} must hold "
            "its private key (server.private_key), with no passphrase"
        ) from None
    return context


def _make_certificate(folder: Path, names: Iterable[str]) -> None:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

    known_as = [name for name in dict.fromkeys([*names, "localhost", "127.0.0.1", "::1"]) if name and name.isascii()]
    others = [x509.IPAddress(address) if (address := parse_ip(name)) else x509.DNSName(name) for name in known_as]
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, known_as[0][:64])])
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # a client's clock may be behind
        .not_valid_after(now + timedelta(days=_VALID_DAYS))
        .add_extension(x509.SubjectAlternativeName(others), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    folder.mkdir(exist_ok=True)
    (folder / CERTIFICATE).unlink(missing_ok=True)  # so that a crash cannot leave it beside another's key
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    _write(folder / PRIVATE_KEY, secret, 0o600)
    _write(folder / CERTIFICATE, certificate.public_bytes(pem), 0o644)


def _write(path: Path, data: bytes, mode: int) -> None:
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
        file.write(data)
    sync(draft)
    draft.replace(path)
    sync(path.parent)
