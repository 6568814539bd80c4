import math

import pytest

from kfactor.report import findings
from kfactor.report.runs import tidy
from tests.report.rows import frame, own, runs, unsolved


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (runs(2.500001), "2.500001 is above its guarantee 2.5"),
        (runs(math.inf), "inf is above its guarantee"),
        (runs(0.999999), "0.999999 is below 1"),
        (runs(0.99, reference_kind="lower_bound", guarantee=None), "below 1"),
        (runs(1.01, status="optimal"), "called optimal"),
        (runs(1.2, keep="tree", lower_bound=90.0, added_bound=11.0), "bound 11 is above"),
        (runs(1.2, feasibility="contradictory"), "proved infeasible"),
        (runs(1.2, lower_bound=10.5), "lower bound 10.5 is above the optimum 10"),
    ],
)
def test_a_broken_claim_names_its_run(rows, words):
    (found,) = findings.violations(tidy(frame(runs(1.1, run_id="fine"), rows)))
    assert words in found
    assert "run id0" in found


def test_what_no_proof_excludes_is_no_violation():
    rows = frame(
        runs(1 - 1e-13, 1.0, 2.5, 2.5 + 1e-13),
        runs(40.0, guarantee=None),
        runs(1.2, keep="tree", lower_bound=90.0, added_bound=9.0),
        runs(1.3, reference_kind="lower_bound", status="optimal", guarantee=1.0),
        runs(2.6, reference_kind="lower_bound"),
    )
    assert findings.violations(tidy(rows)) == []
    (note,) = findings.inconclusive(tidy(rows))
    assert "2.6 against the guarantee 2.5" in note


def test_every_run_without_a_ratio_has_its_reason():
    no_reference = {"reference": None, "reference_kind": "", "ratio": None}
    rows = tidy(
        frame(
            runs(1.1),
            runs(1.1, **no_reference),
            runs(1.1, **no_reference, reference_reason="CBC ran out of time"),
            unsolved("skipped", "an open case") * 3,
            unsolved("timeout", "over 60 s"),
            unsolved("error", "KeyError: 7") * 2,
        )
    )
    assert [(line.split(":")[0], line.split("Reason: ")[1]) for line in findings.reasons(rows)] == [
        ("1 run, no reference", "CBC ran out of time"),
        ("3 runs, skipped", "an open case"),
        ("1 run, timeout", "over 60 s"),
    ]
    (error,) = findings.errors(rows)
    assert error.startswith("2 runs, such as paper on")
    assert error.endswith("Reason: KeyError: 7")


def test_warnings_and_missing_optima_are_explained():
    rows = runs(
        1.1, 1.2, warning="not metric", reference_kind="lower_bound", reference_reason="big"
    )
    assert findings.warnings(tidy(frame(rows))) == ["2 runs on uniform: not metric"]
    assert findings.without_optimum(tidy(frame(rows))) == [
        "2 runs on 2-edge-connected, d = 3, uniform, n = 20: big"
    ]


def test_a_claim_falls_to_an_optimum_or_a_lighter_graph_but_not_to_a_bound():
    bounded = {"claimed_ratio": 1.5, "reference_kind": "lower_bound"}
    rows = tidy(
        frame(
            own(1.5 + 1e-13, 1.6, claimed_ratio=1.5),
            own(1.7, **bounded),
            own(1.8, **bounded, counterexample=True),
        )
    )
    assert findings.violations(rows) == []
    assert [text.split(" is above")[0] for text in findings.counterexamples(rows)] == [
        "weight 18",
        "ratio 1.6",
    ]
    assert [text.split(":")[0] for text in findings.inconclusive(rows)] == [
        "ratio 1.7 against the claimed 1.5"
    ]


def test_infeasible_instances_of_one_problem_are_one_finding():
    rows = [unsolved("skipped", f"infeasible: vertex {v} is cut off") for v in (1, 2)]
    (found,) = findings.reasons(tidy(frame(*rows)))
    assert found.startswith("2 runs, skipped")
    assert found.endswith("Reason, for one: infeasible: vertex 1 is cut off")
