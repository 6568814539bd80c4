import pytest

import kfactor
from kfactor.report import measure_slack, plot_slack
from tests.report.rows import frame, runs


def limits(**keys):
    slack = measure_slack(frame(runs(1.5, weight=15.0, reference=10.0, **keys)))
    return {line.term: (line.value, line.limit) for line in slack.itertuples()}


@pytest.mark.parametrize(
    ("theorem", "k", "guarantee", "tour_limit", "calls"),
    [
        *[("edge_connected", 1, 3, 2, 1), ("edge_odd", 4, 3.25, 3 / 4, 3)],
        *[("edge_even", 3, 2.5, 3 / 4, 2), ("edge_even", 6, 2.5, 3 / 6, 3)],
    ],
)
def test_algorithm_1_has_the_limits_of_its_proof(theorem, k, guarantee, tour_limit, calls):
    found = limits(theorem=theorem, k=k, guarantee=guarantee, factor_weight=9.0, tour_weight=4.0)
    assert found["factor"] == (0.9, 1)
    assert found["tour"] == pytest.approx((0.4, tour_limit))
    assert found["repairs"] == pytest.approx((6 / (4 * calls), 1))


def test_the_other_proofs():
    stages = {"rooted_weight": 16.0, "matching_weight": 2.0}
    chan = limits(theorem="edge_tight", k=4, guarantee=2.25, **stages)
    assert chan == {"K": (1.6, 2), "matching": (0.2, 0.25), "splits": (pytest.approx(15 / 18), 1)}
    swaps = limits(theorem="vertex_odd", guarantee=6, factor_weight=5.0, h_weight=20.0, **stages)
    assert swaps == {"factor": (0.5, 1), "H": (2, 2.5), "repairs": (0.25, 1)}
    stages = {"factor_weight": 10.0, "tour_weight": 10.0}
    parallel = limits(theorem="parallel", multigraph=True, k=3, guarantee=3, **stages)
    assert parallel == {"factor": (1, 1), "tour": (1, 1), "splits": (0.5, 1)}


def test_a_lower_bound_is_no_optimum():
    with pytest.raises(kfactor.InputError, match="reference=exact"):
        limits(reference_kind="lower_bound", factor_weight=9.0)


def test_a_sweeps_rows_have_the_stages_of_its_runs(tmp_path):
    rows = kfactor.sweep(family="clusters", n=16, degree=3, k=2, seeds=1, out=tmp_path)
    instance = kfactor.generate("clusters", 16, degree=3)
    found, best = (kfactor.solve(instance, 3, method=name) for name in ("paper", "exact"))
    factor, tour = (instance.weight(found.stages[name]) for name in ("factor", "tour"))
    shares = [factor / best.weight, tour / best.weight / 1.5, found.repairs[0].cost / tour]
    assert measure_slack(rows)["share"].tolist() == pytest.approx(shares)
    assert [ax.lines[-1].get_xdata()[0] for ax in plot_slack(rows).axes] == pytest.approx(shares)
