"""DataFrames and Series keep their labels, and are matched by them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kfactor
from kfactor import InputError, InputWarning, Instance, Problem
from kfactor.arrays import UNLIMITED

pytestmark = pytest.mark.filterwarnings("error")
SITES = pd.DataFrame({"x": [0, 3, 3, 0], "y": [0, 0, 4, 4]}, index=list("ABCD"))
SQUARE = Instance.from_points(SITES)
DEGREES = pd.Series([1, 2, 3, 4], index=list("ABCD"))


@pytest.mark.parametrize(
    "frame",
    [
        SITES,
        SITES.reset_index(names="town"),
        SITES.assign(kind="bus", v_nom=380),
        SITES.assign(degree=2),
        SITES.astype("Float64"),
        pd.DataFrame({"geometry": [f"POINT ({x} {y})" for x, y in SITES.to_numpy()]}, SITES.index),
    ],
)
def test_points_keep_their_names(frame):
    instance = Instance.from_points(frame)
    assert (instance.labels, instance.weight([(0, 2)])) == (tuple("ABCD"), 5)


def test_each_column_of_numbers_is_an_axis_unless_some_are_named():
    assert Instance.from_points(pd.DataFrame(np.eye(4)), norm=1).weight([(0, 3)]) == 2
    with pytest.warns(InputWarning, match="'w' are read as coordinates too"):
        assert Instance.from_points(SITES.assign(w=[0, 0, 12, 0])).weight([(0, 2)]) == 13
    assert Instance.from_points(SITES.assign(w=[0, 0, 12, 0]), x="x", y="y").weight([(0, 2)]) == 5
    with pytest.warns(InputWarning, match="from_places"):
        Instance.from_points(SITES.set_axis(["lat", "lon"], axis=1))


def test_places_from_a_frame_or_from_series_in_different_orders():
    frame = SITES.set_axis(["lon", "lat"], axis=1)
    for places in (Instance.from_places(frame), Instance.from_places(frame.lat, frame.lon[::-1])):
        assert (places.labels, places.coordinates.tolist()) == (
            SQUARE.labels,
            frame.values.tolist(),
        )


def test_a_matrix_s_columns_are_matched_to_its_rows():
    frame = pd.DataFrame(SQUARE.matrix(), SITES.index, SITES.index)
    forms = (frame[list("CADB")], frame.reset_index(), frame.reset_index(drop=True))
    for instance in map(Instance.from_matrix, forms):
        assert (instance.labels, instance.fingerprint) == (
            SQUARE.labels,
            Instance.from_matrix(SQUARE.matrix()).fingerprint,
        )
    with pytest.raises(InputError, match="names 'E'"):
        Instance.from_matrix(frame.rename(columns={"D": "E"}))
    assert Instance.from_matrix(frame.replace(5, np.inf)).weights([(0, 2), (0, 1)]).tolist() == [
        np.inf,
        3,
    ]


@pytest.mark.parametrize(
    "degrees",
    [
        DEGREES[::-1],
        DEGREES[::-1].astype("Int64"),
        DEGREES[::-1].to_frame(),
        DEGREES[::-1].to_dict(),
        DEGREES.reset_index(drop=True),
        DEGREES.set_axis([3, 7, 8, 20]),
    ],
)
def test_degrees_are_matched_by_name_and_row_numbers_by_position(degrees):
    assert Problem.of(SQUARE, degrees, 1).degrees.tolist() == [1, 2, 3, 4]


def test_numbers_can_be_names():
    series = pd.Series([4, 3, 2, 1], index=[4, 3, 2, 1])
    for labels in ([1, 2, 3, 4], "1234"):
        numbered = Instance.from_points(SITES.to_numpy(), labels=labels)
        assert Problem.of(numbered, series, 1).degrees.tolist() == [1, 2, 3, 4]
        assert Problem.of(numbered, series.reset_index(drop=True), 1).degrees.tolist() == [
            4,
            3,
            2,
            1,
        ]
        keep = pd.DataFrame({"from": [1], "to": [4.0]})
        assert Problem.of(numbered, None, 1, keep=keep).keep.tolist() == [[0, 3]]
        assert Problem.of(numbered, None, 1, keep=[(1, 3)]).keep.tolist() == [[1, 3]]
    with pytest.warns(InputWarning, match="to_numpy"):
        problem = Problem.of(
            Instance.from_points(SITES.to_numpy()), series.set_axis([3, 2, 1, 0]), 1
        )
    assert problem.degrees.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("degrees", "message"),
    [
        (DEGREES.rename({"A": "a"}), r"degree names 'a' \(is it 'A'\?\)"),
        (DEGREES[1:], "degree lacks 'A'"),
        (DEGREES.set_axis(list("ABCC")), "degree lacks 'D'"),
        (pd.concat([DEGREES, DEGREES[:1]]), "degree repeats 'A'"),
        (DEGREES.where(DEGREES > 1), "must be an integer"),
    ],
)
def test_unknown_and_missing_names_are_errors(degrees, message):
    with pytest.raises(InputError, match=message):
        kfactor.solve(SQUARE, degrees)


def test_vertices_without_names_take_a_named_series_by_position():
    with pytest.warns(InputWarning, match="no names, so degree is matched by position"):
        problem = Problem.of(Instance.from_points(SITES.to_numpy()), DEGREES[::-1], 1)
    assert problem.degrees.tolist() == [4, 3, 2, 1]


@pytest.mark.parametrize("names", [list("ABCD"), [3, 0, 2, 1]])
@pytest.mark.parametrize("sites_order", [[0, 1, 2, 3], [2, 0, 3, 1]])
@pytest.mark.parametrize("series_order", [[0, 1, 2, 3], [3, 2, 1, 0]])
def test_a_column_follows_its_rows_however_they_were_sorted(names, sites_order, series_order):
    frame = pd.DataFrame({"name": names, "x": [0, 1, 1, 0], "y": [0, 0, 1, 1]})
    ports = frame.assign(ports=[1, 2, 3, 4]).ports
    instance = Instance.from_points(frame.iloc[sites_order], x="x", y="y")
    problem = Problem.of(instance, ports.iloc[series_order], 1)
    assert problem.degrees.tolist() == [row + 1 for row in sites_order]


def test_a_new_series_beside_sorted_rows_says_how_it_is_matched():
    frame = pd.DataFrame({"name": list("ABCD"), "x": [0, 1, 1, 0], "y": [0, 0, 1, 1]})
    with pytest.warns(InputWarning, match="matched to the rows"):
        problem = Problem.of(Instance.from_points(frame[::-1]), pd.Series([1, 2, 3, 4]), 1)
    assert problem.degrees.tolist() == [4, 3, 2, 1]


def test_limits_at_some_sites_are_described_so():
    problem = Problem.of(SQUARE, None, 1, max_degree=[1, None, 2, None])
    assert "degree at most 1 to 2 at 2 of the sites," in str(problem)


def test_a_gap_in_a_limit_is_no_limit():
    problem = Problem.of(
        SQUARE, None, 1, min_degree=[2, None, 0, 0], max_degree=DEGREES.where(DEGREES == 2)
    )
    assert (problem.low.tolist(), problem.high.tolist()) == (
        [2, 1, 1, 1],
        [UNLIMITED, 2, UNLIMITED, UNLIMITED],
    )


LINKS = pd.DataFrame({"km": [4.0, 3.0], "to": ["C", "A"], "from": ["B", "B"]})


@pytest.mark.parametrize(
    "edges",
    [
        LINKS,
        LINKS.set_index(["from", "to"]),
        LINKS.set_index(["from", "to"]).index,
        LINKS[["from", "to"]].to_numpy(),
        pd.DataFrame([(1, 2), (1, 0)]),
        [("B", "C"), ("A", "B")],
        nx.path_graph("ABC"),
        nx.path_graph("ABC").edges,
        nx.MultiDiGraph(nx.path_graph("ABC")),
        nx.path_graph(3),
        LINKS.set_index(["from", "to"]).km,
    ],
)
def test_links_are_matched_by_name(edges):
    assert Problem.of(SQUARE, None, 1, keep=edges).keep.tolist() == [[0, 1], [1, 2]]
    assert kfactor.verify(SQUARE, edges, None, 1).weight == SQUARE.weight(edges) == 7


def test_a_repeated_name_needs_positions():
    twins = Instance.from_points(SITES, labels="AABC")
    with pytest.raises(InputError, match="'A', which several vertices are"):
        Problem.of(twins, None, 1, keep=[("A", "B")])


def test_an_instance_of_named_links():
    for instance in (
        Instance.from_links(LINKS),
        Instance.from_links(LINKS.set_index(["from", "to"]).km),
        Instance.from_links(LINKS.assign(cost=9), "km"),
        Instance.from_links(LINKS, LINKS.km[::-1]),
        Instance.from_links(LINKS.set_axis(list("wqp"), axis=1), "w", source="p", target="q"),
        Instance.from_links(iter([("B", "C"), ("B", "A")]), [4, 3]),
    ):
        assert instance.labels == tuple("BCA")
        assert instance.weights([(0, 1), (0, 2), (1, 2)]).tolist() == [4, 3, np.inf]
    assert Instance.from_links(LINKS, labels="ABCD").weights([(0, 1)]).tolist() == [3]
    assert Instance.from_links(pd.DataFrame([(10, 20, 1.5)])).labels == (10, 20)
    with pytest.raises(InputError, match="B – A has no 'km'"):
        Instance.from_links(LINKS.replace(3.0, np.nan))


def test_a_frame_of_links_spells_names_as_a_file_does():
    mixed = pd.DataFrame({"u": [1, 2], "v": ["2", "3"], "length": [4, 5]})
    assert Instance.from_links(mixed).labels == (1, "2", "3")
    with pytest.warns(InputWarning, match="'B' and 'b'"):
        Instance.from_links(LINKS.assign(**{"from": ["B", "b"]}))


def test_guesses_about_a_frame_s_weights_are_said():
    with pytest.warns(InputWarning, match="'capacity' is read as the weights"):
        Instance.from_links(LINKS.rename(columns={"km": "capacity"}))
    with pytest.warns(InputWarning, match="no_link='0'"):
        Instance.from_matrix(nx.to_pandas_adjacency(nx.path_graph("ABC")))


def test_row_numbers_that_can_be_read_in_two_ways_are_said():
    with pytest.warns(InputWarning, match="by position, though its rows were reordered"):
        Problem.of(SQUARE, DEGREES.reset_index(drop=True)[::-1], 1)
    shuffled = Instance.from_points(SITES, labels=[3, 1, 0, 2])
    with pytest.warns(InputWarning, match="by its index, which is in another order"):
        Problem.of(shuffled, DEGREES.reset_index(drop=True), 1)
    with pytest.warns(InputWarning, match="If these are names, give the graph itself"):
        Problem.of(shuffled, None, 1, keep=nx.Graph([(3, 1)]).edges)


def test_a_solution_s_graph_is_on_positions_whatever_the_labels():
    shuffled = Instance.from_points(SITES, labels=[3, 1, 0, 2])
    graph = kfactor.solve(shuffled, 2, 2, method="paper").to_networkx()
    assert kfactor.verify(shuffled, graph, 2, 2).weight == graph.size("weight") == 14
