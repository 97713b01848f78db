"""What a worker process does. Tasks and answers are pickles on its standard streams."""

import os
import pickle
import queue
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import IO

from shopsched.errors import PluginError
from shopsched.solver.result import Result
from shopsched.solver.solving import execute
from shopsched.solver.task import Task


class Phase(Enum):
    SEARCHING = 1
    CHECKING = 2


def send(message: object, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve(scratch: str) -> None:
    """`scratch` takes all temporary files, so that none outlives a killed run."""
    tempfile.tempdir = scratch
    # A plug-in that prints or reads must not get between the parent and us.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()

    @contextmanager
    def announced() -> Iterator[None]:
        send(Phase.SEARCHING, answers)
        yield
        send(Phase.CHECKING, answers)

    threading.Thread(target=_receive, args=(orders, tasks, scratch), daemon=True).start()
    while True:
        answer: Result | str
        try:
            answer = execute(tasks.get(), around_search=announced)
        except PluginError as error:
            answer = str(error)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        sys.stdout.flush()
        send(answer, answers)


def _receive(orders: IO[bytes], tasks: "queue.SimpleQueue[Task]", scratch: str) -> None:
    """The pipe closes however the parent ends, so neither we nor our children outlive it."""
    try:
        while True:
            tasks.put(pickle.load(orders))
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if hasattr(os, "killpg"):
            os.killpg(0, signal.SIGKILL)
        os._exit(1)


if __name__ == "__main__":
    # Under its real name, so that the parent can unpickle a `Phase`.
    from shopsched.experiment import worker_process

    worker_process.serve(sys.argv[1])
