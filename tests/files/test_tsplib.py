import csv
import math

import numpy as np
import pytest

import kfactor
from kfactor.arrays import cycle_edges
from tests.support import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")
FOLDER = SHARED / "data" / "tsplib"
WEIGHTS = np.array([[0, 3, 4, 5], [3, 0, 6, 7], [4, 6, 0, 8], [5, 7, 8, 0]])


def coordinates(kind, points):
    rows = "".join(f"{i + 1} {' '.join(map(str, p))}\n" for i, p in enumerate(points))
    head = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\n"
    return f"{head}NODE_COORD_SECTION\n{rows}"


def explicit(layout, numbers, n=4):
    head = f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"


def att(p, q):
    r = math.sqrt(((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2) / 10)
    return int(r + 0.5) + (int(r + 0.5) < r)


def geo(p, q):
    a, b, c, d = (3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in (*p, *q))
    q1, q2, q3 = math.cos(b - d), math.cos(a - c), math.cos(a + c)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


DEFINITIONS = {
    "EUC_2D": lambda p, q: int(math.dist(p, q) + 0.5),
    "EUC_3D": lambda p, q: int(math.dist(p, q) + 0.5),
    "CEIL_2D": lambda p, q: math.ceil(math.dist(p, q)),
    "MAN_2D": lambda p, q: int(abs(p - q).sum() + 0.5),
    "MAN_3D": lambda p, q: int(abs(p - q).sum() + 0.5),
    "MAX_2D": lambda p, q: int(abs(p - q).max() + 0.5),
    "MAX_3D": lambda p, q: int(abs(p - q).max() + 0.5),
    "ATT": att,
    "GEO": geo,
}


@pytest.mark.parametrize("kind", DEFINITIONS)
def test_each_weight_type_follows_its_definition(read, kind):
    points = np.random.default_rng(1).integers(-160, 160, (25, 2 + kind.endswith("3D"))) / 2
    rows = list(points)
    expected = [[0 if p is q else DEFINITIONS[kind](p, q) for q in rows] for p in rows]
    assert read(coordinates(kind, points)).matrix().tolist() == expected


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9999 3 4 5 3 9999\n6 7 4 6 9999 8 5 7 8 9999"),
        ("UPPER_ROW", "3 4 5 6 7 8"),
        ("LOWER_COL", "3 4 5 6 7 8"),
        ("LOWER_ROW", "3 4 6 5 7 8"),
        ("UPPER_COL", "3 4 6 5 7 8"),
        ("UPPER_DIAG_ROW", "0 3 4 5 0 6 7 0 8 0"),
        ("LOWER_DIAG_COL", "0 3 4 5 0 6 7 0 8 0"),
        ("LOWER_DIAG_ROW", "0 3 0 4 6 0 5 7 8 0"),
        ("UPPER_DIAG_COL", "0 3 0 4 6 0 5 7 8 0"),
    ],
)
def test_each_matrix_format(read, layout, numbers):
    assert (read(explicit(layout, numbers)).matrix() == WEIGHTS).all()


def test_loose_syntax(read):
    instance = read(
        "NAME : a\r\nCOMMENT: one\r\nCOMMENT: two: 2\r\ntype: TSP (a remark)\r\n"
        "NODE_COORD_SECTION :\r\n0002\t2.5e0 0\r\n\r\n0001 0 0\r\n"
        "DIMENSION:2\r\nEDGE_WEIGHT_TYPE : EUC_2D\r\n  EOF\r\n\r\n"
    )
    assert instance.labels == (1, 2)
    assert instance.coordinates.tolist() == [[0, 0], [2.5, 0]]
    assert instance.weight([[0, 1]]) == 3


def test_display_coordinates_draw_but_do_not_weigh(read):
    display = "DISPLAY_DATA_SECTION\n1 0 0\n2 100 0\nEOF"
    instance = read(explicit("UPPER_ROW", "7", n=2).replace("EOF", display))
    assert instance.weight([[0, 1]]) == 7
    assert instance.coordinates.tolist() == [[0, 0], [100, 0]]


def test_both_remedies_for_rounding(read):
    text = coordinates("EUC_2D", [(0, 0), (1.4, 0), (2.8, 0)])
    assert "by up to 1: w(1, 3) = 3 > 1 + 1" in read(text).metric_defect
    assert "--unrounded or --closure" in read(text).metric_defect
    for option, weight in (("unrounded", 2.8), ("closure", 2)):
        instance = read(text, **{option: True})
        assert instance.metric_defect is None
        assert instance.weight([[0, 2]]) == pytest.approx(weight)


def test_weights_that_round_to_zero_warn(read):
    with pytest.warns(kfactor.InputWarning, match="rounds to 0: --unrounded"):
        read(coordinates("EUC_2D", [(0.1, 0.1), (0.2, 0.3), (0.9, 0.9)]))
    assert read(coordinates("EUC_2D", [(1, 1), (1, 1), (5, 4)])).weight([[0, 1]]) == 0


GOOD = coordinates("EUC_2D", [(0, 0), (3, 4), (6, 8)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("TSP", "ATSP"), "line 1: TYPE ATSP has asymmetric weights"),
        (GOOD.replace("TSP", "CVRP"), "line 1: TYPE CVRP is not supported"),
        (GOOD.replace("EUC_2D", "XRAY1"), "line 3: EDGE_WEIGHT_TYPE XRAY1"),
        (GOOD + "EDGE_DATA_SECTION\n1 2\n-1\n", "line 8: EDGE_DATA_SECTION"),
        (GOOD + "FIXED_EDGES_SECTION\n1 2\n3 4\n-1\n", "line 10: a fixed edge ends at 4"),
        (GOOD + "FIXED_EDGES_SECTION\n1 2 3\n-1\n", "line 9: a fixed edge needs two ends"),
        (GOOD + "FIXED_EDGES_SECTION\n2 2\n", "line 9: a fixed edge joins a node to itself"),
        (GOOD + "4 1 1\n", "DIMENSION is 3, but this section has 4"),
        (GOOD.replace("3 6 8", "2 6 8"), "line 7: node 2 was already given on line 6"),
        (GOOD.replace("3 6 8", "3 6"), "line 7: expected a node's number and 2 coordinates"),
        (GOOD.replace("3 6 8", "3 nan 8"), "line 7: 'nan' is not a finite number"),
        (GOOD.replace("DIMENSION: 3\n", ""), "needs DIMENSION"),
        (explicit("UPPER_ROW", "1 2 3"), "takes 6 weights, not 3"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5 6"), r"line 6: the weight w\(2, 4\) = -5 is negative"),
        (explicit("FULL_MATRIX", "0 1\n2 0", n=2), "line 6: the matrix is asymmetric.*on line 5"),
        (explicit("UPPER_ROW", "1", n=10**6), "limited to 10,000 vertices"),
    ],
)
def test_broken_files(read, text, message):
    with pytest.raises(kfactor.InputError, match=rf"a\.tsp.*{message}"):
        read(text, "a.tsp")


@needs_shared
def test_published_tours_weigh_the_published_optima():
    optima = csv.DictReader((FOLDER / "optima.csv").read_text().splitlines())
    toured = [row for row in optima if (FOLDER / f"{row['name']}.opt.tour").exists()]
    assert len(toured) >= 16
    for row in toured:
        instance = kfactor.read(FOLDER / f"{row['name']}.tsp")
        tour = kfactor.read_links(FOLDER / f"{row['name']}.opt.tour", instance)
        assert (len(tour), instance.weight(tour)) == (int(row["n"]), int(row["optimum"]))


@needs_shared
@pytest.mark.parametrize(
    ("name", "weight"), [("gr666", 423710), ("att532", 309636), ("pcb442", 221440)]
)
def test_canonical_tours(name, weight):
    instance = kfactor.read(FOLDER / f"{name}.tsp")
    assert instance.weight(cycle_edges(np.arange(instance.n))) == weight
