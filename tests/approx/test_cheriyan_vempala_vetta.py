import itertools

import networkx as nx
import numpy as np
import pytest

import kfactor
from kfactor.approx.cheriyan_vempala_vetta import roots_for
from kfactor.settings import NEVER, Deadline
from stressing import oracle
from tests.approx.optima import KINDS, instance_of, optimum

METHOD = "cheriyan_vempala_vetta"
pytestmark = pytest.mark.filterwarnings("error")


def solve(instance, k, method=METHOD, **links):
    return kfactor.solve(instance, None, k, "vertex", method, **links)


def assert_within_its_claims(found, k, best):
    assert nx.node_connectivity(nx.Graph(found.edges.tolist())) >= k
    assert found.added_bound - 1e-9 <= best <= found.added_weight + 1e-9
    assert found.added_weight <= found.guarantee * best + 1e-9


@pytest.mark.parametrize("kind", KINDS)
def test_against_the_optimum(kind):
    for n, k, ratio in ((2, 1, 2), (8, 2, 5), (8, 3, 26 / 3), (7, 4, 77 / 6), (4, 3, 26 / 3)):
        instance = instance_of(kind, n, k, min(3, n - 1))
        found = solve(instance, k)
        assert found.guarantee == pytest.approx(ratio)
        assert_within_its_claims(found, k, optimum(instance, None, k, "vertex"))


def test_with_kept_and_barred_links():
    pairs = np.column_stack(np.triu_indices(8, 1))
    for seed in range(12):
        instance, k = instance_of("not_metric", 8, seed), 2 + seed % 2
        mixed = np.random.default_rng(seed).permutation(pairs)
        links = {"keep": mixed[:seed], "forbidden": mixed[-3:]}
        found = solve(instance, k, "paper", **links)
        assert found.algorithm == METHOD
        best = oracle.optimum(instance.matrix(), k=k, connectivity="vertex", **links)
        assert_within_its_claims(found, k, best)


def test_a_root_that_separates_is_followed_by_another():
    """Vertex 0 and one edge join two cliques. It is the first root, and has its three paths."""
    graph = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5))
    graph.add_edges_from([(10, 0), (10, 1), (10, 5), (10, 6), (2, 7)])
    graph = nx.relabel_nodes(graph, {0: 10, 10: 0})
    weights = 1 + np.ones((11, 11)) - 2 * np.eye(11)
    weights[0, 1:] = weights[1:, 0] = 1
    found = solve(kfactor.Instance.from_matrix(weights), 3, keep=list(graph.edges))
    assert list(found.stages) == ["arcs 3.1", "arcs 3.2"]
    assert found.added_weight == 2


def test_three_roots_lie_in_no_separator():
    """The three vertices of least degree are the only way between two cliques."""
    n, k = 97, 4
    graph = nx.disjoint_union_all([nx.empty_graph(3), *[nx.complete_graph(47)] * 2])
    graph.add_edges_from((v, 3 + 47 * side + 2 * v + i) for v, side, i in np.ndindex(3, 2, 2))
    problem = kfactor.Problem.of(kfactor.generate("uniform", n), None, k, "vertex")
    roots = roots_for(problem, np.array(graph.edges), 4, NEVER)
    assert len(roots) == 3
    assert nx.is_connected(graph.subgraph(set(graph) - set(roots)))
    assert not nx.is_connected(graph.subgraph(range(3, n)))


@pytest.mark.parametrize(("n", "ratio"), [(95, 77 / 6), (96, 65 / 6)])
def test_maders_theorem_lowers_the_ratio_from_6k2_on(n, ratio):
    found = solve(instance_of("not_metric", n, 0), 4)
    assert found.guarantee == pytest.approx(ratio)
    assert (found.guarantee <= 6 * (1 + 1 / 2 + 1 / 3 + 1 / 4)) == (n == 96)


def test_paper_and_auto_take_it_only_where_no_better_ratio_holds():
    for kind, method in itertools.product(("clusters", "hubs", "not_metric"), ("paper", "auto")):
        found = solve(instance_of(kind, 10, 0), 2, method)
        assert found.guarantee == (5 if kind == "not_metric" else 2.1)


def test_deadline():
    problem = kfactor.Problem.of(kfactor.generate("uniform", 96), None, 4, "vertex")
    with pytest.raises(kfactor.TimeLimitError):
        roots_for(problem, problem.keep, 4, Deadline(0))
    with pytest.raises(kfactor.TimeLimitError):
        solve(problem.instance, 4, time_limit=1e-9)
