"""Fetching a file over HTTP, with patience for what may pass and none for what will not."""

import sys
import time

import requests
from tqdm import tqdm
from urllib3.exceptions import NewConnectionError

from klrbench.errors import DownloadError

_STALL_SECONDS = 10
_WAITS = (2, 4, 8, 16)  # seconds before each further try
_LONGEST_WAIT = 60  # whatever the server asks for
_CHUNK_BYTES = 2**16


def fetch(url: str, name: str) -> bytes:
    """Tries again after a 429, a 5xx, a stall or a broken transfer."""
    waits = iter(_WAITS)
    while True:
        try:
            return _get(url, name)
        except requests.RequestException as error:
            cause, may_pass = _diagnose(error)
            if not may_pass:
                raise DownloadError(cause) from error
            if (wait := next(waits, None)) is None:
                raise DownloadError(f"{cause}, after {len(_WAITS) + 1} tries") from error
            asked = "" if error.response is None else error.response.headers.get("Retry-After", "")
            wait = min(max(wait, int(asked) if asked.isdecimal() else 0), _LONGEST_WAIT)
            tqdm.write(f"Downloading {name}: {cause}. Trying again in {wait} s.", sys.stderr)
            time.sleep(wait)


def _get(url: str, name: str) -> bytes:
    with requests.get(url, stream=True, timeout=_STALL_SECONDS) as response:
        response.raise_for_status()
        length, chunks = response.headers.get("Content-Length", ""), []
        total = int(length) if length.isdecimal() else None
        with tqdm(desc=f"Downloading {name}", total=total, unit="B", unit_scale=True) as bar:
            for chunk in response.iter_content(_CHUNK_BYTES):
                chunks.append(chunk)
                bar.update(len(chunk))
    return b"".join(chunks)


def _diagnose(error: requests.RequestException) -> tuple[str, bool]:
    """The cause in words, and whether another try may do better."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        return f"HTTP {status} {error.response.reason}".strip(), status == 429 or status >= 500
    if isinstance(error, requests.exceptions.SSLError | requests.exceptions.ProxyError):
        return f"no secure or proxied connection ({type(error).__name__})", False
    inner = error.args[0] if error.args else None
    if isinstance(getattr(inner, "reason", None), NewConnectionError):
        return "the server cannot be reached", False  # as with no network
    if isinstance(error, requests.Timeout) or "timed out" in str(inner):
        return f"nothing arrived for {_STALL_SECONDS} s", True
    if isinstance(error, requests.ConnectionError | requests.exceptions.ChunkedEncodingError):
        return "the connection broke", True
    return type(error).__name__, False
