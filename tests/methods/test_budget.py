import math

import pytest

from kfactor.methods import budget
from kfactor.methods.budget import Budget
from kfactor.settings import NEVER, Deadline


def test_other_work_waits_until_the_search_gains_little(monkeypatch):
    now = [0.0]
    for module in ("kfactor.settings", "kfactor.methods.budget"):
        monkeypatch.setattr(f"{module}.clock", lambda: now[0])
    account = Budget(Deadline(100))
    assert account.spare == 0
    account.note_search(10, 0.3)
    assert account.spare < 3
    account.note_search(10, gain := 0.004)
    spare = account.spare  # at the last doubling's pace, losing that time costs just the allowance
    assert gain * math.log2(100 / (100 - spare)) == pytest.approx(budget._LOSS)
    with account.aside(0.9) as deadline:
        assert deadline.remaining == pytest.approx(spare)
        now[0] += 10
    assert account.spare == pytest.approx(spare - 10)
    account.note_search(10, 0)
    assert account.spare == 90


def test_without_a_limit_everything_is_affordable():
    account = Budget(NEVER)
    account.note_search(1, 0.5)
    with account.aside(0.1) as deadline:
        assert not deadline.limited
