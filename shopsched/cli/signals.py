"""Turns Ctrl-C and SIGTERM into one KeyboardInterrupt."""

import math
import signal
import time

# `timeout` signals a process and then its group. The echo must not cut the saving short.
_ECHO_SECONDS = 1


def stop_on_signals() -> None:
    """Batch schedulers end a job with SIGTERM, and its schedule should not be lost."""
    last = -math.inf

    def interrupt(_number: int, _frame: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, interrupt)
    # A shell has its background jobs ignore Ctrl-C.
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
