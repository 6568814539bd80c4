"""Fixtures that spare a test the start of a worker, or the drawing of a report."""

from concurrent.futures import Future

import pytest

from kfactor.study.running import sweep
from kfactor.study.running.measure import measure


class Inline:
    """Steps in the test's own process, where a test is not about workers."""

    slots, batch_size = 2, 3

    def __init__(self):
        self.performed = []

    def submit(self, steps, deliver):
        for step in steps[:2]:  # like a worker, it hands some back
            self.performed.append(step)
            deliver(step, measure(step))
        future = Future()
        future.set_result(None)
        return future

    def close(self):
        pass


@pytest.fixture
def inline(monkeypatch):
    executor = Inline()
    monkeypatch.setattr(sweep, "_executor", lambda options: executor)
    return executor


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("kfactor.report.build._write_plots", lambda runs, folder: [])
