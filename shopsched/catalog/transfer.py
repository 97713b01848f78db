"""Gets one file over HTTP. It waits out what may pass, and says in a few words what will not."""

import logging
import time
from http import HTTPStatus

import requests
from urllib3.exceptions import InvalidHeader, MaxRetryError, ReadTimeoutError
from urllib3.util import Retry

_CONNECT_SECONDS = 3
_READ_SECONDS = 20
_PAUSES = (1, 2, 4, 8)
_LONGEST_PAUSE = 300
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)

_log = logging.getLogger(__name__)


class _PassingError(OSError):
    def __init__(self, cause: str, asked_seconds: float = 0) -> None:
        super().__init__(cause)
        self.asked_seconds = asked_seconds


def get(url: str) -> bytes:
    """Raises an OSError that words the cause: FileNotFoundError if only this file is at fault."""
    for usual_pause in _PAUSES:
        try:
            return _get_once(url)
        except _PassingError as error:
            if (pause := max(usual_pause, error.asked_seconds)) > _LONGEST_PAUSE:
                raise OSError(f"{error} and asks to wait {pause:.0f} s") from error
            _log.info("Trying again in %.0f s, as %s", pause, error)
            time.sleep(pause)
    return _get_once(url)


def _get_once(url: str) -> bytes:
    try:
        response = requests.get(url, timeout=(_CONNECT_SECONDS, _READ_SECONDS))
    except requests.RequestException as error:
        raise _worded(error) from error
    if response.ok:
        return response.content
    cause, asked_seconds = f"the server answered {response.status_code}", _retry_after(response)
    if response.status_code in _PASSING_STATUSES or asked_seconds:
        raise _PassingError(cause, asked_seconds)
    raise (FileNotFoundError if response.status_code == HTTPStatus.NOT_FOUND else OSError)(cause)


def _retry_after(response: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0


def _worded(error: requests.RequestException) -> OSError:
    """`requests` has one ConnectionError for before and after connecting; its reason tells."""
    reason = error.args[0] if error.args else None
    if isinstance(error, requests.exceptions.SSLError):
        return OSError("no secure connection; if the certificate is yours, set REQUESTS_CA_BUNDLE")
    if isinstance(error, requests.exceptions.ProxyError):
        return OSError("no connection through the proxy")
    if isinstance(reason, MaxRetryError):
        return OSError("no connection")
    if isinstance(reason, ReadTimeoutError):
        return _PassingError(f"the server was silent for {_READ_SECONDS} s")
    if isinstance(error, requests.ConnectionError | requests.exceptions.ChunkedEncodingError):
        return _PassingError("the transfer was cut short")
    return OSError(str(error))
