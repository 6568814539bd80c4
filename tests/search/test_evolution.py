import numpy as np
import pytest

import kfactor
from kfactor import Problem
from kfactor.arrays import NO_EDGES, cycle_edges
from kfactor.search import evolution
from kfactor.search.candidates import choose_candidates
from kfactor.search.chain import empty_chain
from kfactor.search.evolution import Evolution
from kfactor.search.searcher import Searcher
from kfactor.settings import NEVER
from tests.support import assert_valid

pytestmark = pytest.mark.filterwarnings("ignore::kfactor.InputWarning")


def instances():
    yield kfactor.generate("uniform", 90)
    yield kfactor.generate("clusters", 90, size=15)
    yield kfactor.Instance.from_points(np.indices((8, 8)).reshape(2, -1).T)
    weights = np.triu(np.random.default_rng(0).integers(100, size=(60, 60)), 1)
    yield kfactor.Instance.from_matrix(weights + weights.T)


@pytest.mark.parametrize("instance", list(instances()))
def test_every_child_is_a_tour_of_its_booked_weight_and_the_best_is_optimal(instance):
    n, problem = instance.n, Problem.of(instance, 2, 2, "edge", False)
    weak = empty_chain((3,), 1)  # so that the first tours are poor
    breeding = Evolution(problem.space, choose_candidates(problem, 8, NO_EDGES), weak, 60, 0)
    for _ in breeding.steps():
        assert instance.weight(breeding.best()) == pytest.approx(breeding.weight)
    links, weights, _ = breeding._population
    for tour in range(0, 60, 6):
        arcs = np.column_stack((np.repeat(np.arange(n), 2), links[:, 2 * tour :][:, :2].ravel()))
        assert_valid(n, edges := arcs[arcs[:, 0] < arcs[:, 1]], 2, 2)
        assert instance.weight(edges) == pytest.approx(weights[tour])
    assert breeding.weight == pytest.approx(kfactor.solve(instance, 2, method="exact").weight)


def test_a_search_goes_on_from_the_population_and_keeps_it_on_ctrl_c(monkeypatch):
    monkeypatch.setattr(evolution, "_FEWEST_VERTICES", 0)
    monkeypatch.setattr("kfactor.search.searcher._TRIAL", 1e-9)
    problem = Problem.of(kfactor.generate("uniform", 150), 2, 2, "edge", False)
    sound, found = Evolution.steps, []

    def steps(self):
        yield from sound(self)
        found.append(self.weight)
        if len(found) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(Evolution, "steps", steps)
    whole, cut = (Searcher(problem, cycle_edges(np.arange(150)), 0, NO_EDGES) for _ in range(2))
    whole.run(1.3e7, NEVER)
    with pytest.raises(KeyboardInterrupt):
        cut.run(1.3e7, NEVER)
    assert found[0] == found[1] == pytest.approx(problem.added_weight(cut.best()))
    assert problem.added_weight(whole.best()) <= found[0] * (1 + 1e-12)
    assert_valid(150, whole.best(), 2, 2)
