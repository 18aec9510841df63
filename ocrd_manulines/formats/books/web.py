"""A polite client: one request at a time, by http or https alone, with limits on size and time."""

from __future__ import annotations

import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import requests

from ...errors import InputError
from ...version import VERSION

TIMEOUT_SECONDS = 60.0  # of silence
LONGEST_TRANSFER = 900.0
MAX_WAIT_SECONDS = 300.0  # a server that asks for more is left alone for this run
FIRST_WAIT_SECONDS = 1.0  # doubled each time, unless the server asks for more
LONG_WAIT_SECONDS = 15.0  # from which the user is told of each wait and not only of the first
POLL_SECONDS = 0.05
MAX_REDIRECTS = 10
MAX_FAILURES = 5  # in a row, after which a server is left alone
BUSY_FAILURES = 3  # as so many counts a server that stays busy, since waiting for it takes minutes
BUSY_STATUSES = (429, 503)
# The last wait for a busy server is over a minute, since some count refused requests against their quota too.
ATTEMPTS_BY_STATUS = {429: 8, 503: 8, 500: 2, 502: 2, 504: 2}
CHUNK_BYTES = 1 << 16


class FetchError(InputError):
    """An address that gave nothing usable."""


class RefusalError(FetchError):
    """A server that works, but not for this address; another form of the request may do."""


class BreakdownError(FetchError):
    """A server that breaks down over this address, as some do over a large image; a smaller one may do."""


class ServerGoneError(FetchError):
    """A server that is not asked any more. The message is the same for all its addresses."""


class Fetched(NamedTuple):
    """The content of an answer, and the address that gave it after all redirects."""

    content: bytes
    address: str


class Client:
    """Every wait ends with an InterruptedError once `stop` is set. `say` is told of waits for a busy server."""

    def __init__(self, stop: threading.Event, say: Callable[[str], None]) -> None:
        self._stop, self._say = stop, say
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"ocrd_manulines/{VERSION}"
        self._failures: Counter[str] = Counter()
        self._not_before: dict[str, float] = {}

    def get(self, address: str, most_bytes: int, is_second_try: bool = False) -> Fetched:
        """What is at an address. A second try for the same thing is no further failure of the server."""
        for _ in range(MAX_REDIRECTS + 1):
            server = _server_of(address)
            if self._failures[server] >= MAX_FAILURES:
                remedy = "run the same command later, and if it stops at the same pages, pass over them with --pages"
                raise ServerGoneError(f"{server} keeps failing or wants a long rest; {remedy}")
            self._failures[server] += not is_second_try
            try:
                response, content = self._answer(address, server, most_bytes)
            except (requests.RequestException, ValueError) as error:
                raise FetchError(f"{address}: {_cause(error)}; run the same command later") from error
            except RefusalError:
                self._failures[server] = 0
                raise
            self._failures[server] = 0
            if not response.is_redirect:
                return Fetched(content, address)
            try:
                address = urljoin(address, response.headers["Location"])
            except ValueError as error:
                raise RefusalError(f"{address}: redirects to something that is no address ({error})") from error
        raise RefusalError(f"{address}: more than {MAX_REDIRECTS} redirects; check the address")

    def _answer(self, address: str, server: str, most_bytes: int) -> tuple[requests.Response, bytes]:
        attempt = 0
        while True:
            self._rest(server)
            response, content = _Transfer(self._session, address, most_bytes).outcome(self._stop)
            status, attempt = response.status_code, attempt + 1
            if status == 200 or response.is_redirect:
                return response, content
            message = f"{address}: the server answers {status} {response.reason}"
            if status not in ATTEMPTS_BY_STATUS:
                raise RefusalError(f"{message}; check that the address opens in a browser without a login")
            asked = _asked_wait(response.headers.get("Retry-After", ""))
            if asked > MAX_WAIT_SECONDS:
                self._failures[server] = MAX_FAILURES
                raise FetchError(f"{message} and asks to wait {asked:.0f} s; run the same command then")
            is_last = attempt >= ATTEMPTS_BY_STATUS[status]
            wait = asked if is_last else max(asked, FIRST_WAIT_SECONDS * 2 ** (attempt - 1))
            self._not_before[server] = time.monotonic() + wait
            if is_last:
                self._failures[server] += (BUSY_FAILURES - 1) * (status in BUSY_STATUSES)
                raise (FetchError if status in BUSY_STATUSES else BreakdownError)(
                    f"{message}; run the same command later"
                )
            if (status in BUSY_STATUSES and attempt == 1) or wait >= LONG_WAIT_SECONDS:
                self._say(f"{server} is busy or has a quota ({status}); waiting {wait:.0f} s, and longer if need be.")

    def _rest(self, server: str) -> None:
        while not self._stop.is_set() and (left := self._not_before.get(server, 0) - time.monotonic()) > 0:
            time.sleep(min(left, POLL_SECONDS))
        if self._stop.is_set():
            raise InterruptedError


class _Transfer(threading.Thread):
    """One request, in a thread that can be given up: neither a name's lookup nor a trickle can be timed out."""

    def __init__(self, session: requests.Session, address: str, most_bytes: int) -> None:
        super().__init__(daemon=True)
        self._session, self._address, self._most_bytes = session, address, most_bytes
        self._response: requests.Response | None = None
        self._result: futures.Future[tuple[requests.Response, bytes]] = futures.Future()
        self._is_given_up = False

    def outcome(self, stop: threading.Event) -> tuple[requests.Response, bytes]:
        """The response, with its content if its status is 200."""
        deadline = time.monotonic() + LONGEST_TRANSFER
        self.start()
        try:
            while not futures.wait([self._result], POLL_SECONDS).done:
                if stop.is_set():
                    raise InterruptedError
                if time.monotonic() > deadline:
                    cause = f"the transfer took too long (the limit is {LONGEST_TRANSFER:g} s)"
                    raise FetchError(f"{self._address}: {cause}; run the same command later")
            return self._result.result()
        finally:
            self._is_given_up = True
            if self._response is not None and not self._result.done():
                with suppress(OSError, RuntimeError, ValueError):  # it may have ended just now
                    self._response.raw.shutdown()

    def run(self) -> None:
        try:
            with self._send() as response:
                self._response = response
                is_wanted = response.status_code == 200 and not self._is_given_up
                content = self._body(response) if is_wanted else b""
        except Exception as error:  # noqa: BLE001  (it is raised again in the thread that waits)
            self._result.set_exception(error)
        else:
            self._result.set_result((response, content))

    def _send(self) -> requests.Response:
        """Past the session's own sending, which reads the body of a redirect however long it is."""
        request = self._session.prepare_request(requests.Request("GET", self._address))
        settings = self._session.merge_environment_settings(self._address, {}, True, None, None)
        response = self._session.get_adapter(self._address).send(request, timeout=TIMEOUT_SECONDS, **settings)
        self._session.cookies.update(response.cookies)
        return response

    def _body(self, response: requests.Response) -> bytes:
        limit = f"larger than the limit of {self._most_bytes >> 20} MB; download it by other means"
        stated = response.headers.get("Content-Length", "")
        if stated.isdecimal() and float(stated) > self._most_bytes:
            raise RefusalError(f"{self._address}: {limit}")
        content = bytearray()
        for chunk in response.iter_content(CHUNK_BYTES):
            content += chunk
            if len(content) > self._most_bytes:
                raise RefusalError(f"{self._address}: {limit}")
        return bytes(content)


def _server_of(address: str) -> str:
    """Without a user's name and password, since messages name it."""
    try:
        parts = urlsplit(address)
    except ValueError as error:
        raise RefusalError(f"{address}: not an address ({error})") from error
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise RefusalError(f"{address}: not fetched, since it is no http or https address")
    return parts.netloc.rpartition("@")[2]


def _asked_wait(value: str) -> float:
    """Retry-After is a number of seconds or a date."""
    if value.strip().isdecimal():
        return float(value)
    try:
        moment = parsedate_to_datetime(value)
    except ValueError:
        return 0
    return max(0, (moment.replace(tzinfo=moment.tzinfo or timezone.utc) - datetime.now(timezone.utc)).total_seconds())


def _cause(error: Exception) -> str:
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return f"the server took too long to answer (the limit is {TIMEOUT_SECONDS:g} s of silence)"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's certificate cannot be verified"
    if isinstance(error, ValueError):
        return "not a valid address"
    return "the server cannot be reached, or broke off"
