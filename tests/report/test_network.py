import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist, squareform

import kfactor
from kfactor import Instance
from kfactor.report.network import draw_network, draw_repairs


def drawn(instance, edges):
    ax = draw_network(instance, edges, Figure().add_subplot())
    ax.figure.savefig(io.BytesIO())
    return ax, ax.collections[0].get_segments(), np.asarray(ax.collections[1].get_offsets())


def test_places_keep_their_shape_across_the_date_line():
    instance = Instance.from_places([59, 61], [179, -179], labels=["$\\oops$", "b"])
    ax, _, points = drawn(instance, [[0, 1]])
    assert ax.get_aspect() == pytest.approx(2)
    assert np.ptp(points[:, 0]) == 2


@pytest.mark.parametrize("n", [3, 400])
def test_a_planar_matrix_is_embedded_faithfully_and_says_so(n):
    distances = pdist(np.random.default_rng(0).random((n, 2)))
    ax, _, points = drawn(Instance.from_matrix(squareform(distances)), [[0, 1]])
    assert "embedding" in ax.get_xlabel()
    assert pdist(points) / pdist(points).max() == pytest.approx(distances / distances.max())


def test_parallel_edges_do_not_hide_one_another():
    _, lines, _ = drawn(Instance.from_points([[0, 0], [1, 0]]), [[0, 1], [1, 0], [0, 1]])
    assert len({round(line[:, 1].mean(), 6) for line in lines}) == 3


def test_new_links_are_drawn_apart_from_existing_ones():
    line = Instance.from_points([[0, 0], [1, 0], [3, 0]])
    ax = draw_network(line, [[0, 1], [1, 2], [1, 0]], Figure().add_subplot(), keep=[[1, 0]])
    counts = {lines.get_label(): len(lines.get_paths()) for lines in ax.collections[:2]}
    assert counts == {"existing link": 1, "new link": 2}
    assert [text.get_text() for text in ax.get_legend().texts] == ["1 existing link", "2 new links"]


def test_a_list_of_links_is_embedded_by_its_paths():
    _, _, points = drawn(Instance.from_links([(0, 1), (1, 2)], [1, 3]), [[0, 1]])
    assert pdist(points) / pdist(points)[0] == pytest.approx([1, 4, 3])
    assert np.isfinite(drawn(Instance.from_links([(0, 1), (2, 3)], [0, 0]), [[0, 1]])[2]).all()


def test_each_step_shows_its_removed_and_added_edges():
    instance = kfactor.generate("clusters", n=24, degree=3)
    solution = kfactor.solve(instance, 3, 2, method="paper")
    figure = draw_repairs(solution)
    assert len(figure.axes) == len(solution.repairs) + 1 > 1
    for ax, step in zip(figure.axes, solution.repairs, strict=False):
        lines = {lines.get_label(): lines for lines in ax.collections}
        for name, edges in (("removed", step.removed), ("added", step.added)):
            length = sum(np.linalg.norm(b - a) for a, b in lines[name].get_segments())
            assert length == pytest.approx(instance.weight(edges))
        assert f"cost {step.cost:+.4g}" in ax.get_title()


def test_no_steps_and_many_steps():
    instance = kfactor.generate("uniform", n=60)
    plain = draw_repairs(kfactor.solve(instance, 2, 0, method="min_factor"))
    assert (len(plain.axes), "0 repair steps" in plain.get_suptitle()) == (1, True)
    solution = kfactor.solve(instance, 4, 4, method="fukunaga_nagamochi", multigraph=True)
    figure = draw_repairs(solution, panels=4)
    assert len(figure.axes) == 4 < len(solution.repairs)
    assert f"to {len(solution.repairs)}:" in figure.axes[2].get_title()
