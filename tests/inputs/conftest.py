import http.server
import threading

import pytest

from siting.feedback import collect_notices


@pytest.fixture(autouse=True)
def notices():
    with collect_notices() as collected:
        yield collected


@pytest.fixture
def noticed(notices):
    """Whether some notice holds this text."""
    return lambda text: any(text in notice.message for notice in notices)


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and give the path."""

    def save(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def server(monkeypatch):
    """A web server on loopback. It has a `url`, and lists the `requests` that reach it."""

    class Recorder(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_POST = do_GET  # noqa: N815

        def log_message(self, *arguments):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Recorder) as running:
        running.requests, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()
