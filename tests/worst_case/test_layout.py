import numpy as np

from kfactor.worst_case.moves import mutated, random_layout


def test_every_layout_gives_positive_integers_that_are_exactly_metric():
    rng = np.random.default_rng(0)
    for _ in range(40):
        layout = random_layout(rng, 20, 3, 2)
        for _ in range(8):
            if layout.n < 4:
                break
            weights = layout.instance.matrix()
            assert (weights == weights.round()).all()
            assert (weights + np.eye(layout.n) > 0).all()
            assert (weights <= (weights[:, :, None] + weights).min(axis=1)).all()
            assert 0 <= layout.surplus.min() <= layout.surplus.max() <= 2
            layout = mutated(layout, rng, 2)


def test_counts_make_a_graphs_weight_linear_in_the_distances():
    rng = np.random.default_rng(1)
    layout = random_layout(rng, 20, 2, 0)
    edges = rng.integers(layout.n, size=(30, 2))
    pairs = layout.distance[np.triu_indices(len(layout.distance), 1)]
    direct = sum(layout.distance[layout.place[u], layout.place[v]] for u, v in edges)
    assert np.isclose(layout.counts(edges) @ pairs, direct)
