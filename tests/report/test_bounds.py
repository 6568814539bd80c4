import pytest

from kfactor.report import plot_distribution, plot_overview, plot_ratios
from tests.report.drawing import axes, curves, legend, lines
from tests.report.rows import frame, over_k, own, runs

EVEN = {"theorem": "edge_even", "guarantee": 2.5}
AUTO = {"method": "auto", "algorithm": "auto", "theorem": ""}


def limits(*lists, over="k", **options):
    found = curves(plot_ratios(frame(*lists), over, axes(), **options))
    return {name: points for name, points in found.items() if name.startswith(("proven", "claim"))}


def test_each_theorem_has_its_own_curve_which_stops_where_another_holds():
    rows = (
        runs(1.1, k=4, degree=4, theorem="edge_tight", guarantee=2.25),
        *(runs(1.1, k=4, degree=degree, guarantee=3.25) for degree in (5, 7)),
        runs(1.1, k=4, degree=6, **EVEN),
    )
    assert limits(*rows, over="degree") == {
        "proven: 2 + 1/k": [(4, 2.25), None, None, None],
        "proven: 4 − 3/k": [None, (5, 3.25), None, (7, 3.25)],
        "proven: 2.5": [None, None, (6, 2.5), None],
    }


def test_one_run_without_a_guarantee_breaks_the_curve():
    found = limits(over_k([2, 3, 4], 1.1), over_k([3], 1.1, guarantee=None, theorem="", seed=1))
    assert found == {"proven: 4 − 3/k": [(2, 2.5), None, (4, 3.25)]}


def test_a_bound_says_whose_it_is():
    rows = over_k([2, 3], 1.1), over_k([2, 3], 1.0, **AUTO), own(1.2, degree=11)
    assert limits(*rows) == {"proven for paper, auto: 4 − 3/k": [(2, 2.5), (3, 3)]}
    assert list(limits(runs(1.1, family="a"), runs(1.1, family="b", guarantee=None))) == [
        "proven for a: 4 − 3/k"
    ]


def test_pooled_runs_get_the_largest_of_their_bounds():
    found = limits(over_k([2, 3], 1.1), over_k([2, 3], 1.1, degree=12, **EVEN))
    assert found == {"proven: 4 − 3/k (the largest)": [(2, 2.5), (3, 3)]}


@pytest.mark.parametrize(
    ("run", "label"),
    [
        ({**AUTO, "degree": 4}, "proven: 2.5"),
        ({**AUTO, "degree": 4, "degree_spread": 2, "k": 3, "guarantee": 3.0}, "proven: 4 − 3/k"),
        (
            {"theorem": "edge_tight", "degree": 4, "k": 3, "guarantee": 2.25},
            "proven: 2 + 1/k at k + 1",
        ),
        (
            {**AUTO, "degree": None, "min_degree": 5, "max_degree": 7, "k": 4, "guarantee": 3.25},
            "proven: 4 − 3/k",
        ),
        ({"guarantee": 2.75}, "proven: 2.75"),  # not what the formula gives, so not its name
    ],
)
def test_a_formula_is_one_that_gives_the_runs_guarantee(run, label):
    assert list(limits(runs(1.1, **run))) == [label]


@pytest.mark.parametrize("plot", [plot_ratios, plot_distribution, plot_overview])
def test_a_claim_is_never_drawn_as_proven(plot):
    ax = plot(frame(own(1.1, 1.6, claimed_ratio=1.5)), ax=axes())
    names = " ".join(legend(ax))
    assert ("claimed" in names, "proven" in names) == (True, False)
    assert "counterexample (1)" in legend(ax)
    ((mark,),) = lines(ax, label="counterexample")
    assert 1.6 in mark


def test_against_a_lower_bound_a_claim_is_only_in_doubt():
    rows = frame(own(1.1, 1.6, claimed_ratio=1.5, reference_kind="lower_bound"))
    found = curves(plot_ratios(rows, ax=axes()))
    assert found == {"mean": [(2, 1.35)], "claimed: 1.5": [(2, 1.5)], "inconclusive": [(2, 1.6)]}


def test_a_run_is_held_against_its_own_claim():
    rows = frame(own(1.4, claimed_ratio=1.2), own(1.9, claimed_ratio=2.0, seed=1))
    found = curves(plot_ratios(rows, ax=axes()))
    assert (found["claimed: 2 (the largest)"], found["counterexample"]) == ([(2, 2)], [(2, 1.4)])
