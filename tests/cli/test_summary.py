import json
from dataclasses import replace

import pytest

import kfactor
from kfactor.cli.summary import as_json, summary


@pytest.fixture(scope="module")
def solution():
    square = kfactor.Instance.from_points([[0, 0], [0, 1], [1, 1], [1, 0]])
    return replace(
        kfactor.solve(square, 2, method="paper"),
        status="feasible",
        lower_bound=None,
        added_bound=None,
    )


@pytest.mark.parametrize(
    ("changes", "line"),
    [
        ({"lower_bound": 3.99999999999}, "lower bound  3.9999999\n"),
        ({"lower_bound": 3.99999999999}, "at most 2.51e-10% above"),
        ({"lower_bound": 3.0}, "at most 33.4% above"),
        ({"lower_bound": 0.0}, "gap          unknown"),
        ({"guarantee": 2 + 1 / 3}, "at most 2.334 times"),
        ({"guarantee": None}, "guarantee    none"),
        ({"weight": 19982859123.0}, "weight       19982859123 in"),
        ({"weight": 4e-9}, "weight       4e-9 in"),
    ],
)
def test_rounding_never_overstates(solution, changes, line):
    assert line in summary(replace(solution, **changes))


def test_an_unbounded_gap_is_null_in_json(solution):
    record = json.loads(as_json(replace(solution, lower_bound=0.0)), parse_constant=pytest.fail)
    assert (record["lower_bound"], record["gap"]) == (0, None)
