import threading
from types import SimpleNamespace

import pytest

from shopsched.experiment import executor


def test_a_second_interrupt_while_closing_workers_still_stops_the_batch(monkeypatch):
    closing_began, ended, closed = threading.Event(), [], []

    class StubbornWorker:
        def execute(self, task, timeout):
            closing_began.wait(60)

        def close(self):
            if threading.current_thread() is threading.main_thread():
                closing_began.set()
                raise KeyboardInterrupt
            closed.append(self)

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(executor, "Worker", StubbornWorker)
    monkeypatch.setattr(executor, "wait", interrupt)
    runs = [SimpleNamespace(task=None, timeout=1)] * 50
    with pytest.raises(KeyboardInterrupt):
        executor.execute_runs(runs, 2, lambda run, _: ended.append(run))
    assert len(ended) <= 2
    assert len(closed) == 2
