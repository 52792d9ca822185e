"""One HTTP request: polite about a busy server, bounded in size and time, and whole or an error."""

import ssl
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from email.utils import parsedate_to_datetime
from functools import cache
from http.client import HTTPException, HTTPResponse
from urllib.error import HTTPError

import certifi

from siting import limits
from siting.errors import InputError
from siting.start.download.services import host
from siting.version import VERSION

PAUSES_S = (15, 30, 60)
"""Before each further try, unless the server asks for longer."""
LONGEST_PAUSE_S = 300
SILENCE_S = 240
_LONGEST_REPLY_S = 1800
_BUSY = (429, 500, 502, 503, 504)

Tell = Callable[[str], None]


class DownloadError(InputError):
    """A server did not give what was asked for."""


class NotFoundError(DownloadError):
    """It has no such file."""


class RetryError(Exception):
    """Another try may work. The message goes on from the server's name."""

    def __init__(self, why: str, after_s: float = 0) -> None:
        super().__init__(why)
        self.after_s = after_s


@dataclass(frozen=True)
class Reply:
    url: str
    """After redirects."""
    status: int
    headers: Message
    body: bytes


def fetch(
    url: str,
    tell: Tell,
    check: Callable[[Reply], object],
    form: bytes | None = None,
    span: tuple[int, int] | None = None,
) -> Reply:
    """`check` raises for a reply that is not whole. `span` is the first and last byte that is wanted."""
    headers = {"User-Agent": f"h2-siting/{VERSION}"}
    if span:
        headers["Range"] = f"bytes={span[0]}-{span[1]}"
    pauses = list(PAUSES_S)
    while True:
        try:
            reply = _once(urllib.request.Request(url, form, headers))
            check(reply)
            return reply
        except RetryError as error:
            if not pauses or error.after_s > LONGEST_PAUSE_S:
                when = f"in {error.after_s / 60:.0f} minutes" if error.after_s > LONGEST_PAUSE_S else "later"
                raise DownloadError(f"{host(url)} {error}. Try again {when}.") from error
            pause_s = max(pauses.pop(0), error.after_s)
            tell(f"{host(url)} {error}. Trying again in {pause_s:.0f} s")
            time.sleep(pause_s)


def _once(request: urllib.request.Request) -> Reply:
    name = host(request.full_url)
    try:
        with _opener().open(request, timeout=SILENCE_S) as response:
            return Reply(response.url, response.status, response.headers, _body(response, name))
    except HTTPError as error:
        error.close()
        if error.code in _BUSY:
            after_s = _seconds(error.headers.get("Retry-After", ""))
            raise RetryError(f"is busy (HTTP {error.code})", after_s) from error
        kind = NotFoundError if error.code == 404 else DownloadError
        remedy = "Check your proxy's login." if error.code == 407 else "Check its address."
        raise kind(f"{name} refused the request (HTTP {error.code}). {remedy}") from error
    except (HTTPException, ConnectionResetError, ConnectionAbortedError, TimeoutError) as error:
        raise RetryError("broke off its reply") from error
    except (OSError, ValueError) as error:
        raise DownloadError(
            f"{name} cannot be reached ({getattr(error, 'reason', error)}). Check the connection, and any "
            "proxy in HTTPS_PROXY with its login."
        ) from error


def _opener() -> urllib.request.OpenerDirector:
    """Without the usual handlers for files and FTP, to which a server could redirect."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        urllib.request.ProxyHandler(),
        urllib.request.UnknownHandler(),
        urllib.request.HTTPHandler(),
        urllib.request.HTTPSHandler(context=_trust()),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.HTTPRedirectHandler(),
        urllib.request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    return opener


@cache
def _trust() -> ssl.SSLContext:
    """The system's authorities, which hold a company's own, and certifi's, since Python on macOS has none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _body(response: HTTPResponse, name: str) -> bytes:
    promised, body, deadline = response.length or 0, bytearray(), time.monotonic() + _LONGEST_REPLY_S
    while max(promised, len(body)) <= limits.MAX_DOWNLOAD_BYTES:
        if not (piece := response.read1(1 << 20)):
            if len(body) < promised:
                raise RetryError("broke off its reply")
            return bytes(body)
        if time.monotonic() > deadline:
            raise DownloadError(f"{name} takes over {_LONGEST_REPLY_S // 60} minutes. Try again later.")
        body += piece
    raise too_large(name)


def too_large(name: str) -> DownloadError:
    return DownloadError(f"{name} sends more than the limit of {limits.MAX_DOWNLOAD_BYTES / 1e6:,.0f} MB.")


def _seconds(retry_after: str) -> float:
    """The header is a number of seconds or a date (RFC 9110, section 10.2.3)."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0
