"""The published worst cases, solved again."""

import json

import numpy as np
import pandas as pd
import pytest

import kfactor
from kfactor.methods.registry import TABLE, published
from tests.support import ROOT, assert_valid

FOLDER = ROOT / "results" / "worst_case"
RECORDS, FAMILIES = (pd.read_csv(folder / "records.csv") for folder in (FOLDER, FOLDER / "tight"))


def each(records):
    return pytest.mark.parametrize("record", list(records.itertuples()), ids=lambda r: r.cell)


def request_of(record, instance):
    asked = {key: getattr(record, key) for key in ("degree", "min_degree", "max_degree")}
    asked = {key: None if pd.isna(value) else int(value) for key, value in asked.items()}
    if record.degree_spread:
        key = "max_degree" if asked["degree"] is None else "degree"
        asked[key] = instance.max_degree if key == "max_degree" else instance.degrees
    return asked | {
        key: getattr(record, key) for key in ("k", "connectivity", "multigraph", "choice")
    }


@each(RECORDS)
def test_record(record):
    instance = kfactor.read(FOLDER / record.file)
    weights = instance.matrix()
    assert (weights == weights.round()).all()
    assert (weights <= (weights[:, :, None] + weights).min(axis=1)).all()
    request = request_of(record, instance)

    found = kfactor.solve(instance, method=record.method, **request)
    best = kfactor.solve(instance, method="exact", **request)
    degrees = best.problem.degrees
    assert_valid(record.n, best.edges, degrees, record.k, record.connectivity, record.multigraph)
    assert (found.weight, best.weight, best.status) == (record.weight, record.optimum, "optimal")
    assert found.weight / best.weight == pytest.approx(record.ratio)
    assert record.ratio <= found.guarantee == pytest.approx(record.guarantee)
    assert published(record.method, found.problem).theorem.key == record.theorem

    # No tie decides the graph: it stays under noise too small to reorder two different sums.
    noise = np.triu(np.random.default_rng(1).uniform(0.01, 0.02, weights.shape), 1)
    nudged = kfactor.Instance.from_matrix(weights + noise + noise.T)
    again = kfactor.solve(nudged, method=record.method, **request)
    assert again.edges.tolist() == found.edges.tolist()


@each(FAMILIES.sort_values("n").drop_duplicates("family"))
def test_a_record_of_each_family(record):
    instance = kfactor.generate(record.family, record.n, **json.loads(record.parameters))
    found = kfactor.solve(instance, method=record.method, **request_of(record, instance))
    assert found.weight / record.reference == pytest.approx(record.ratio, rel=0.01)
    assert found.lower_bound <= record.reference


def test_every_theorem_about_the_optimum_has_a_record_under_the_default_choice():
    default = RECORDS[RECORDS["choice"] == "cheapest"]
    assert set(default["theorem"]) == {row.key for row in TABLE if not row.among_trees}
