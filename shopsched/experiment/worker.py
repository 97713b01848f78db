"""A process that carries out runs, so that a crash costs one run and not the batch.

It is started as a module rather than through `multiprocessing`, which would import the user's
script again. Tasks and answers are pickles on its standard streams.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from shopsched.solver.result import Result
from shopsched.solver.solving import execute
from shopsched.solver.task import Task


class Worker:
    """The parent's handle. The process starts on first use, and again after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._is_closed = False

    def execute(self, task: Task) -> Result | str:
        """The result, or why there is none."""
        with self._lock:
            if self._is_closed:
                return "the batch was stopped"
            process = self._process = self._process or _start_process()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            _send(task, process.stdin)
            answer: Result | str = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._end_process()
            return f"its process ended with code {process.returncode}"
        return answer

    def close(self) -> None:
        """End the process at once, even in the middle of a run."""
        with self._lock:
            self._is_closed = True
        self._end_process()

    def _end_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


def _start_process() -> subprocess.Popen[bytes]:
    # Its own session keeps the terminal's Ctrl-C for the parent to handle.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,
    )


def _send(message: object, stream: IO[bytes]) -> None:
    pickle.dump(message, stream)
    stream.flush()


def _serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()

    def receive() -> None:
        # The pipe closes however the parent ends, so no worker outlives it.
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)

    threading.Thread(target=receive, daemon=True).start()
    while True:
        answer: Result | str
        try:
            answer = execute(tasks.get())
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        _send(answer, answers)


if __name__ == "__main__":
    _serve()
