"""Spreads runs over a Dask cluster. Tasks carry their data, so no file system is shared."""

import logging
import pickle
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from shopsched.errors import InputError, missing_extra
from shopsched.experiment.executor import OnEnd
from shopsched.experiment.plan import PlannedRun
from shopsched.experiment.worker import Worker
from shopsched.version import __version__

_CONNECT_SECONDS = 10
_LOOK_SECONDS = 1
# Runs sent ahead for each of the cluster's threads.
_BACKLOG = 2

_log = logging.getLogger(__name__)
# On a cluster's worker: a process for each batch and thread.
_crew: dict[tuple[str, int], Worker] = {}


@contextmanager
def connected(address: str) -> Iterator[Any]:
    if find_spec("distributed") is None:
        raise missing_extra("--scheduler", "cluster", "distributed")
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        yield client


def execute_on_cluster(client: Any, runs: Sequence[PlannedRun], on_end: OnEnd) -> None:
    """Dask itself sends the runs of a lost worker to another."""
    batch, waiting = uuid.uuid4().hex, deque(runs)
    under_way: dict[Any, PlannedRun] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    capacity = _Capacity(client)
    try:
        while waiting or under_way:
            room = _BACKLOG * max(capacity.threads(), 1) - len(under_way)
            for run in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                order = (batch, __version__, pickle.dumps(run.task), run.timeout)
                future = client.submit(_execute_there, *order, key=f"{run.run_id}-{batch}")
                under_way[future] = run
                future.add_done_callback(ended.put)
            with suppress(Empty):
                future = ended.get(timeout=_LOOK_SECONDS)
                on_end(under_way.pop(future), _outcome(future))
    finally:
        if client.status == "running":
            with suppress(Exception):
                client.cancel(list(under_way))
                client.run(_dismiss, batch, on_error="ignore")


class _Capacity:
    """Workers come and go, so the scheduler is asked again from time to time."""

    def __init__(self, client: Any) -> None:
        self._client, self._threads, self._due = client, -1, 0.0

    def threads(self) -> int:
        if time.monotonic() >= self._due:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise _lost() from error
            if threads == 0 != self._threads:
                _log.warning("The cluster has no workers; waiting for some.")
            self._threads, self._due = threads, time.monotonic() + _LOOK_SECONDS
        return self._threads


def _lost() -> OSError:
    return OSError("the scheduler was lost. Finished runs are saved; the same command goes on")


def _outcome(future: Any) -> Any:
    try:
        return pickle.loads(future.result())
    except Exception as error:
        if future.cancelled():
            raise _lost() from error
        return f"on the cluster: {type(error).__name__}: {error}"


def _execute_there(batch: str, version: str, task: bytes, timeout: float) -> bytes:
    if version != __version__:
        return pickle.dumps(f"the cluster has shopsched {__version__}, not {version}")
    if (key := (batch, threading.get_ident())) not in _crew:
        _crew[key] = Worker()
    return pickle.dumps(_crew[key].execute(pickle.loads(task), timeout))


def _dismiss(batch: str) -> None:
    for key in [key for key in list(_crew) if key[0] == batch]:
        _crew.pop(key).close()
