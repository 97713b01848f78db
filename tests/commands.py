"""Runs the command line as a user does."""

import io
import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from unittest import mock

from shopsched.cli import app

COMMAND = [sys.executable, "-m", "shopsched"]


def shopsched(*arguments, cwd=None, **environment):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=os.environ | environment,
        timeout=300,
    )


def in_process(*arguments):
    """Quicker, for tests that need neither signals nor a fresh start."""
    output, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2))
    logger, code = logging.getLogger("shopsched"), 0
    with (
        mock.patch.object(sys, "argv", ["shopsched", *map(str, arguments)]),
        mock.patch("signal.signal"),
        mock.patch.object(logger, "handlers", []),
        redirect_stdout(output),
        redirect_stderr(errors),
    ):
        try:
            app.main()
        except SystemExit as end:
            code = end.code
    logger.setLevel(logging.NOTSET)
    texts = (stream.detach().getvalue().decode() for stream in (output, errors))
    return subprocess.CompletedProcess(arguments, code, *texts)


def start(*arguments, cwd=None, **environment):
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=cwd,
        env=os.environ | environment,
        # A test run in a shell's background would hand down that Ctrl-C is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return outcome
