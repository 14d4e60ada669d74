"""Downloads that can be interrupted: a file has its name only once it is whole."""

import http.client
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

CONNECTIONS = 4  # Most files are small, so the wait for each answer outweighs the transfer.
RETRY_PAUSES_S = (0.5, 3)
TIMEOUT_S = 60

Result = TypeVar("Result")


class SourceError(Exception):
    """A published file could not be had or understood. The text names its address and the cause."""


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.part")
    with partial.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def for_each(records: Iterable[str], task: Callable[[str], Result]) -> list[Result]:
    """The results in order. After a failure or an interruption, the tasks that still wait are dropped."""
    pool = ThreadPoolExecutor(CONNECTIONS)
    try:
        return list(pool.map(task, records))
    finally:
        pool.shutdown(cancel_futures=True)


def read_once(url: str, limit: int | None) -> bytes:
    with urllib.request.urlopen(url, timeout=TIMEOUT_S) as response:
        content: bytes = response.read(limit)
    if limit is not None and len(content) < limit:
        raise http.client.IncompleteRead(content, limit - len(content))
    return content


def read_url(url: str, limit: int | None) -> bytes:
    pauses = list(RETRY_PAUSES_S) if url.startswith("http") else []
    while True:
        try:
            return read_once(url, limit)
        except (OSError, ValueError, http.client.HTTPException) as error:
            is_refusal = isinstance(error, urllib.error.HTTPError) and error.code < 500 and error.code != 429
            if is_refusal or not pauses:
                raise SourceError(f"{url}: {cause_of(error)}") from error
            time.sleep(pauses.pop(0))


def cause_of(error: Exception) -> str:
    if isinstance(error, urllib.error.HTTPError):
        return f"HTTP {error.code} {error.reason}"
    if isinstance(error, http.client.IncompleteRead):
        return f"the file broke off after {len(error.partial)} bytes"
    cause = error.reason if isinstance(error, urllib.error.URLError) else error
    return getattr(cause, "strerror", None) or str(cause)


@dataclass(frozen=True)
class Source:
    """PhysioNet's tree of files, or a mirror of it. An address is a path in that tree."""

    base: str
    cache: Path

    def url(self, address: str) -> str:
        return f"{self.base.removesuffix('/')}/{address}"

    def copy(self, address: str, target: Path, limit: int | None = None) -> None:
        """Fetches the file, or its first `limit` bytes, unless the target is there."""
        if not target.exists():
            write_whole(target, read_url(self.url(address), limit))

    @contextmanager
    def reading(self, address: str, *suffixes: str, dat_limit: int | None = None) -> Iterator[Path]:
        """The cached path of a file, or of a record with these suffixes. A failure to parse names the address."""
        files = [address + suffix for suffix in suffixes or ("",)]
        for file in files:
            self.copy(file, self.cache / file, dat_limit if file.endswith(".dat") else None)
        try:
            yield self.cache / address
        except (SourceError, OSError):
            raise
        except Exception as error:  # wfdb has no one type for a damaged file.
            for file in files:
                (self.cache / file).unlink(missing_ok=True)  # Or every later run would fail on the same copy.
            raise SourceError(f"{self.url(address)}: not as expected ({type(error).__name__}: {error})") from error
