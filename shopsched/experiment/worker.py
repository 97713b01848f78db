"""The parent's handle on a process that carries out runs, so that a crash or a hang costs one."""

import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

from shopsched.experiment import worker_process
from shopsched.experiment.worker_process import Phase, send
from shopsched.solver.result import Result
from shopsched.solver.task import Task

# Starting, compiling and checking have a time-out of their own.
_OVERHEAD_SECONDS = 900
_WATCH_SECONDS = 0.1


class Worker:
    """The process starts on first use, and again after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._deadline = math.inf
        threading.Thread(target=self._watch, daemon=True).start()

    def execute(self, task: Task, timeout: float) -> Result | str:
        """The result, or why there is none. `timeout` limits the search."""
        with self._lock:
            if self._closed.is_set():
                return "the batch was stopped"
            process = self._process = self._process or self._start_process()
        assert process.stdin is not None
        assert process.stdout is not None
        allowed: float = _OVERHEAD_SECONDS
        try:
            self._deadline = time.monotonic() + allowed
            send(task, process.stdin)
            while isinstance(answer := pickle.load(process.stdout), Phase):
                allowed = timeout if answer is Phase.SEARCHING else _OVERHEAD_SECONDS
                self._deadline = time.monotonic() + allowed
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            has_hung = time.monotonic() >= self._deadline
            self._end_process()
            if has_hung:
                return f"it was ended at its time-out of {allowed:g} s"
            return f"its process ended with code {process.returncode}"
        finally:
            self._deadline = math.inf
        assert isinstance(answer, Result | str)
        return answer

    def close(self) -> None:
        """End the process at once, even in the middle of a run."""
        with self._lock:
            self._closed.set()
        self._end_process()

    def _watch(self) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            with self._lock:
                if self._process and time.monotonic() >= self._deadline:
                    _kill(self._process)

    def _start_process(self) -> subprocess.Popen[bytes]:
        """Started as a module: `multiprocessing` would import the user's script again."""
        self._scratch = tempfile.mkdtemp(prefix="shopsched-")
        # Its own session keeps the terminal's Ctrl-C for the parent, and groups what it starts.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", worker_process.__name__, self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
            # The same for Windows, which ignores the former.
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _end_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                _kill(process)
            shutil.rmtree(self._scratch, ignore_errors=True)


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
