import time

import pytest

from kfactor.compiled import pauses, plain_interrupt
from kfactor.settings import Deadline


@pytest.mark.parametrize(
    ("root", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (MemoryError, SystemError)]
)
def test_only_a_wrapped_interrupt_is_unwrapped(root, seen):
    wrapper = SystemError()
    wrapper.__cause__ = root()
    with pytest.raises(seen), plain_interrupt():
        raise SystemError from wrapper


def test_compiling_does_not_use_up_a_deadline(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    compilation = pauses._Pauses()
    monkeypatch.setattr(pauses, "_PAUSES", compilation)
    deadline = Deadline.after(10)
    for step in (compilation.on_start,) * 2 + (compilation.on_end,) * 2:  # kernels compile nested
        step(None)
        now[0] += 4
    assert deadline.remaining == 6
