import importlib
from dataclasses import replace

import pytest

import kfactor
from stressing import designs
from stressing.cases import STRESSED
from tests.support import ROOT


@pytest.fixture
def stress(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    return importlib.import_module("stress")


def test_a_short_run_reaches_every_theorem(stress, tmp_path):
    count = 4 * len(STRESSED)
    assert stress.main(stress.Config(count=count, designs=0, out=tmp_path)) == 0
    summary = (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert f"Faults in {count} instances: 0." in summary
    assert all(f"| {row.key} | {row.algorithm} | 4 |" in summary for row in STRESSED)


def test_designs_agree_with_the_oracle(stress, tmp_path):
    assert stress.main(stress.Config(count=0, designs=50, out=tmp_path)) == 0
    summary = (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert all(f"| designs | {outcome} |" in summary for outcome in ("feasible", "infeasible"))


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (lambda best: best and 0.9 * best, "its bound"),
        (lambda best: best and 1.1 * best, "and the optimum"),
        (lambda best: 1.0 if best is None else best, "calls it infeasible"),
    ],
)
def test_a_disagreement_with_the_oracle_is_noticed(monkeypatch, wrong, words):
    sound = designs.optimum
    monkeypatch.setattr(designs, "optimum", lambda *a, **request: wrong(sound(*a, **request)))
    assert any(words in " ".join(designs.check_design(0, index).faults) for index in range(20))


def test_each_kind_of_fault_is_noticed(stress):
    judge = importlib.import_module("stressing.checks").judge
    instance = kfactor.Instance.from_points([[0]] * 4 + [[1]] * 4)
    good = kfactor.solve(instance, 3, 2, method="paper")
    case = replace(stress.draw(0, 0), problem=good.problem)
    assert not judge(good, case, audit=True).faults
    unproved = replace(good, status="feasible", lower_bound=None)
    wrong = {
        "only 0-connected": replace(unproved, edges=good.stages["factor"]),
        "its degrees are": replace(unproved, edges=good.edges[1:]),
        "parallel edge": replace(unproved, edges=good.edges[[0, *range(11)]]),
        "its violation is 0": replace(unproved, status="relaxed", violation=1),
        "it weighs": replace(unproved, weight=2.5),
        "not within": replace(unproved, guarantee=0.9),
        "but metric is True": replace(unproved, guarantee=None),
        "exceeds": replace(unproved, weight=9.0, lower_bound=3.0),
    }
    for message, solution in wrong.items():
        assert message in " ".join(judge(solution, case, audit=True).faults)


def test_a_weak_bound_gets_longer_before_it_counts_as_a_fault(stress, monkeypatch):
    checks = importlib.import_module("stressing.checks")
    good = kfactor.solve(kfactor.generate("uniform", 8), 3, 2, method="exact")
    weak = replace(good, status="feasible", lower_bound=good.weight / 2)
    case = replace(stress.draw(0, 0), problem=good.problem)
    found = replace(good, algorithm="algorithm1")
    for last, faulty in ((good, False), (weak, True)):
        answers = iter((weak, weak, last))
        monkeypatch.setattr(checks, "_solve", lambda *_, answers=answers: next(answers))
        assert bool(checks.judge(found, case, audit=True).faults) == faulty


def test_an_error_is_a_fault_and_fails_the_run(stress, tmp_path, monkeypatch):
    def stuck(*arguments, **options):
        raise kfactor.VerificationError("splitting off is stuck")

    monkeypatch.setattr("stressing.checks.solve", stuck)
    assert stress.main(stress.Config(count=2, designs=0, out=tmp_path)) == 1
    assert "splitting off is stuck" in (tmp_path / "summary.md").read_text(encoding="utf-8")
