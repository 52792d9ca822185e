"""Downloads trust a company's own authority on every Python, and nobody else."""

import ssl
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from siting.start.download import client

PEM = serialization.Encoding.PEM


def certificate(name, key, issuer_key, extension, days=1):
    """Without key identifiers and key usage, as many proxies make them. Python 3.13's default refuses that."""
    now = datetime.now(UTC)
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={one}") for one in (name, "Company"))
    start, end = now - timedelta(days=9), now + timedelta(days=days)
    builder = x509.CertificateBuilder(
        issuer, subject, key.public_key(), x509.random_serial_number(), start, end
    )
    return (
        builder.add_extension(extension, critical=False).sign(issuer_key, hashes.SHA256()).public_bytes(PEM)
    )


class Greeter(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Length", "5")
        self.end_headers()
        self.wfile.write(b"hello")

    def log_message(self, *_):
        pass


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Asks a server on loopback whose certificate the company has signed."""

    def fetch(is_trusted=True, address="127.0.0.1", days=1):
        root_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
        root = certificate("Company", root_key, root_key, x509.BasicConstraints(True, None))
        names = x509.SubjectAlternativeName([x509.IPAddress(ip_address(address))])
        secret = key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        (tmp_path / "root.pem").write_bytes(root)
        (tmp_path / "own.pem").write_bytes(secret + certificate("Server", key, root_key, names, days))
        if is_trusted:
            monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "root.pem"))
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(tmp_path / "own.pem")
        with HTTPServer(("127.0.0.1", 0), Greeter) as server:
            server.socket = context.wrap_socket(server.socket, server_side=True)
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            try:
                return client.fetch(f"https://127.0.0.1:{server.server_port}", pytest.fail, bool).body
            finally:
                server.shutdown()

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client._trust.cache_clear()
    yield fetch
    client._trust.cache_clear()


def test_a_companys_plain_certificate_is_accepted(ask):
    assert ask() == b"hello"
    assert not client._trust().verify_flags & ssl.VERIFY_X509_STRICT


@pytest.mark.parametrize("fault", [{"is_trusted": False}, {"address": "127.0.0.2"}, {"days": -1}])
def test_any_other_is_refused_at_once_with_the_right_advice(ask, fault):
    with pytest.raises(client.DownloadError, match=r"does not trust the certificate.*SSL_CERT_FILE"):
        ask(**fault)
