"""One HTTP request: polite about a busy server, bounded in size and time, and whole or an error."""

import os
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

import tenacity
import truststore

from siting import limits
from siting.errors import InputError
from siting.start.download.services import host
from siting.version import VERSION

TRIES = 4
FIRST_PAUSE_S = 15
"""Each further pause is twice as long, unless the server asks for longer."""
LONGEST_PAUSE_S = 300
SILENCE_S = 240
_LONGEST_REPLY_S = 1800
_BUSY = (429, 500, 502, 503, 504)

Tell = Callable[[str], None]


class DownloadError(InputError):
    """A server did not give what was asked for."""


class NotFoundError(DownloadError):
    """A server has no such file, or none that it gives out."""


class RetryError(Exception):
    """Another try may work. The message goes on from the server's name."""

    def __init__(self, why: str, after_s: float = 0) -> None:
        super().__init__(why)
        self.after_s = after_s


@dataclass(frozen=True)
class Reply:
    """A server's whole answer."""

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
    """Return the server's reply. `check` raises for one that is not whole.

    `span` is the first and last byte that is wanted. The tries are tenacity's and not an HTTP library's,
    since a fault may show only in the body.
    """
    headers = {"User-Agent": f"h2-siting/{VERSION}"}
    if span:
        headers["Range"] = f"bytes={span[0]}-{span[1]}"

    def attempt() -> Reply:
        reply = _once(urllib.request.Request(url, form, headers))
        check(reply)
        return reply

    def announce(state: tenacity.RetryCallState) -> None:
        tell(f"{host(url)} {_failure(state)}. Trying again in {state.upcoming_sleep:.0f} s")

    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(_is_worth_a_retry),
        stop=tenacity.stop_after_attempt(TRIES),
        wait=_pause_s,
        before_sleep=announce,
        reraise=True,
    )
    try:
        return retrying(attempt)
    except RetryError as error:
        when = "later" if _is_worth_a_retry(error) else f"in {error.after_s / 60:.0f} minutes"
        raise DownloadError(f"{host(url)} {error}. Try again {when}.") from error


def _is_worth_a_retry(error: BaseException) -> bool:
    return isinstance(error, RetryError) and error.after_s <= LONGEST_PAUSE_S


def _failure(state: tenacity.RetryCallState) -> RetryError:
    error = state.outcome and state.outcome.exception()
    assert isinstance(error, RetryError)
    return error


def _pause_s(state: tenacity.RetryCallState) -> float:
    return max(tenacity.wait_exponential(FIRST_PAUSE_S)(state), _failure(state).after_s)


def _once(request: urllib.request.Request) -> Reply:
    name = host(request.full_url)
    try:
        with _opener().open(request, timeout=SILENCE_S) as response:
            return Reply(response.url, response.status, response.headers, _body(response, name))
    except HTTPError as error:
        with error:
            raise _refusal(error, name) from error
    except (HTTPException, ConnectionResetError, ConnectionAbortedError, TimeoutError) as error:
        raise RetryError("broke off its reply") from error
    except (OSError, ValueError) as error:
        raise _unreached(getattr(error, "reason", error), name) from error


def _refusal(error: HTTPError, name: str) -> Exception:
    if error.code in _BUSY:
        return RetryError(f"is busy (HTTP {error.code})", _seconds(error.headers.get("Retry-After", "")))
    kind = NotFoundError if _means_missing(error) else DownloadError
    remedy = "Check your proxy's login." if error.code == 407 else "Check its address."
    return kind(f"{name} refused the request (HTTP {error.code}). {remedy}")


def _means_missing(error: HTTPError) -> bool:
    """Return whether the answer is that to a missing file.

    Amazon S3 answers 403 in place of 404 where the public may not list the bucket (S3 API Reference, GetObject).
    The body tells that answer from a firewall's 403.
    """
    if error.code == 403:
        with suppress(OSError, HTTPException):
            return b"<Code>AccessDenied</Code>" in error.read(1024)
    return error.code == 404


def _unreached(reason: object, name: str) -> DownloadError:
    if isinstance(reason, ssl.SSLCertVerificationError):
        return DownloadError(
            f"This computer does not trust the certificate of {name} ({reason.verify_message.rstrip('.')}). "
            "Behind a company's firewall, have its certificate added to the system's, or name a file of it "
            "in SSL_CERT_FILE. Else check the address and this computer's clock."
        )
    return DownloadError(
        f"{name} cannot be reached ({reason}). Check the connection, and any proxy in HTTPS_PROXY with its login."
    )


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
    """Return a context that trusts what the system trusts, and any authority in the file SSL_CERT_FILE.

    Python's own default is stricter from 3.13 on, and refuses the certificates of many company proxies.
    """
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # a company may install only its intermediate
    if file := os.environ.get("SSL_CERT_FILE"):  # the stores of Windows and macOS know no such variable
        with suppress(FileNotFoundError):  # as OpenSSL does
            context.load_verify_locations(file)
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
    """Return the error for a server that sends more than the limit."""
    return DownloadError(f"{name} sends more than the limit of {limits.MAX_DOWNLOAD_BYTES / 1e6:,.0f} MB.")


def _seconds(retry_after: str) -> float:
    """The header is a number of seconds or a date (RFC 9110, section 10.2.3)."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0
