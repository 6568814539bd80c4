import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.study.planning.problems import degree_sequence, instance_of
from tests.study.sweeping import own, runs_of


def instance(**settings):
    return instance_of(runs_of(**settings)[0].case).instance


@pytest.mark.parametrize(("n", "minimum", "spread"), [(3, 1, 1), (9, 3, 1), (10, 1, 3), (21, 5, 2)])
def test_a_sequence_has_its_minimum_its_range_and_an_even_sum(n, minimum, spread):
    sequences = [degree_sequence(n, minimum, spread, seed) for seed in range(50)]
    for seed, degrees in enumerate(sequences):
        assert (len(degrees), degrees.min(), degrees.max()) == (n, minimum, minimum + spread)
        assert degrees.sum() % 2 == 0
        assert np.array_equal(degrees, degree_sequence(n, minimum, spread, seed))
    assert len({tuple(degrees) for degrees in sequences}) > 2


def test_a_sweeps_instance_is_the_generators_whatever_the_method_or_k():
    expected = kfactor.generate("clusters", 30, seed=4, degree=5).fingerprint
    for more in ({}, {"methods": "auto"}, {"k": 4}):
        assert (
            instance(family="clusters", n=30, seeds=[4], degree=5, **more).fingerprint == expected
        )


@pytest.mark.parametrize("degree", [2, 3, 6])
def test_clusters_are_sized_so_that_the_minimum_factor_falls_apart(degree):
    clustered = instance(family="clusters", n=4 * (degree + 1), degree=degree)
    factor = kfactor.solve(clustered, degree, 0, method="paper").to_networkx()
    assert nx.number_connected_components(factor) == 4


def test_a_users_generator_is_seeded():
    first, other, again = (instance(family=own("squares"), seeds=[s]) for s in (0, 1, 0))
    assert first.fingerprint == again.fingerprint != other.fingerprint
