"""The published worst cases, solved again from their files."""

import numpy as np
import pandas as pd
import pytest

import kfactor
from kfactor.methods.registry import published
from stressing.cases import THEOREMS
from tests.support import ROOT, assert_valid

FOLDER = ROOT / "results" / "worst_case"
RECORDS = pd.read_csv(FOLDER / "records.csv")


@pytest.mark.parametrize("record", list(RECORDS.itertuples()), ids=lambda record: record.file)
def test_record(record):
    instance = kfactor.read(FOLDER / record.file)
    weights = instance.matrix()
    assert (weights == weights.round()).all()
    assert (weights <= (weights[:, :, None] + weights).min(axis=1)).all()
    request = instance.degrees, record.k, record.connectivity
    options = {"multigraph": record.multigraph, "choice": record.choice}

    found = kfactor.solve(instance, *request, record.method, **options)
    best = kfactor.solve(instance, *request, "exact", **options)
    assert_valid(record.n, best.edges, *request, record.multigraph)
    assert (found.weight, best.weight, best.status) == (record.weight, record.optimum, "optimal")
    assert found.weight / best.weight == pytest.approx(record.ratio)
    assert record.ratio <= found.guarantee == pytest.approx(record.guarantee)
    assert published(record.method, found.problem).theorem.key == record.theorem

    # No tie decides the graph: it stays under noise too small to reorder two different sums.
    noise = np.triu(np.random.default_rng(1).uniform(0.01, 0.02, weights.shape), 1)
    nudged = kfactor.Instance.from_matrix(weights + noise + noise.T)
    again = kfactor.solve(nudged, *request, record.method, **options)
    assert again.edges.tolist() == found.edges.tolist()


def test_every_theorem_has_a_record_under_the_default_choice():
    default = RECORDS[RECORDS["choice"] == "cheapest"]
    assert set(default["theorem"]) == {row.key for row in THEOREMS}
