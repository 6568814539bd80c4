"""Matrices in every layout."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from kfactor import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")
SHAPES = {
    "full": lambda u, v: True,
    "lower": lambda u, v: u >= v,
    "upper": lambda u, v: u <= v,
}


def weights(n):
    points = np.random.default_rng(n).random((n, 2))
    return (100 * cdist(points, points)).round(1)


def layout(n, shape, diagonal, top, side, separator):
    names = [f"s{v}" for v in range(n)]
    rows = [[""] * (top and side) + names] * top
    for u, row in enumerate(weights(n)):
        cells = [diagonal if u == v else str(w) * SHAPES[shape](u, v) for v, w in enumerate(row)]
        rows.append([names[u]] * side + cells)
    return "\n".join(separator.join(row).rstrip(separator) for row in rows)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_layout_is_read_right_or_asks_for_its_kind(read, n, shape):
    options = ("0", "-", ""), (False, True), (False, True), ",\t "
    for diagonal, top, side, separator in itertools.product(*options):
        if not diagonal and (n == 2 or (separator == " " and shape == "full")):
            continue  # nothing marks where the blanks are
        text = layout(n, shape, diagonal, top, side, separator)
        try:
            instance = read(text)
        except InputError as error:
            if n > 4 or "--kind" not in str(error):
                pytest.fail(f"{text!r}: {error}")
            instance = read(text, kind="matrix")
        assert instance.matrix().tolist() == weights(n).tolist(), text
        assert instance.labels == tuple(f"s{v}" if top or side else v for v in range(n)), text


@pytest.mark.parametrize("names", [[0, 1, 2, 3], list("xyzw"), ["A", "B", "A", "7"]])
def test_what_pandas_writes(read, names):
    frame = pd.DataFrame(weights(4), names, names)
    for text in (frame.to_csv(), frame.to_csv(index=False), frame.to_csv(sep=";", decimal=",")):
        if names[0] != "x" or text[0] != "x":  # columns x, y and z, with no rows of those names
            assert read(text).matrix().tolist() == weights(4).tolist()


def test_rows_are_matched_to_columns_by_name(read):
    instance = read("km,A,B,C,degree\nC,4,5,0,1\nA,0,3,4,2\nB,3,0,5,3\n")
    assert (instance.labels, instance.degrees.tolist()) == (("C", "A", "B"), [1, 2, 3])
    assert instance.matrix().tolist() == [[0, 4, 5], [4, 0, 3], [5, 3, 0]]
    atlas = read("Road distances\n,A,B\nB,3,\nC,4,5\n")
    assert atlas.matrix().tolist() == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("0,1,2,3\n0,0,1,2\n0,0,0,1\n0,0,0,0\n", "one half of the matrix is all zeros"),
        ("0,1,2,3\n1,0,,2\n2,1,0,1\n3,2,1,0\n", r"line 2: w\(1, 2\) is blank"),
    ],
)
def test_filling_by_symmetry_is_said(read, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert (read(text).matrix() == abs(np.subtract.outer(range(4), range(4)))).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,3\n3,0\n", "points or a matrix.*--kind points or --kind matrix"),
        ("0,1,2\n1,0,3\n2,3,0\n", "points or a matrix"),
        (",A,B\nA,0,1\nB,2,0\n", r"line 3: the matrix is asymmetric.*w\(B, A\) = 2"),
        (",A,B\nA,0,-1\nB,-1,0\n", "line 2: .* is negative"),
        (",A,B\nA,0,1\nB,1,9\n", "line 3: the diagonal must be 0"),
        (",A,B,C\nA,0,1,\nB,1,0,1\nC,,1,0\n", "line 2: there is no weight between A and C"),
        (",A,B,C\nA,0,1,1\nB,1,0,1\nD,1,1,0\n", "differ in C, D"),
        ("0,1,2,3\n1,0,1,2\n2,1,0,1\n", "square or triangular"),
        ("oops,1.5,2,3\n1.5,0,1,2\n2,1,0,1\n3,2,1,0\n", "line 1: 'oops' is not a number"),
    ],
)
def test_broken_matrices(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_closure_keeps_zero_as_a_weight(read):
    with pytest.warns(InputWarning, match="--no-link 0"):
        instance = read(",A,B,C\nA,0,0,9\nB,0,0,2\nC,9,2,0\n", closure=True)
    assert instance.matrix().tolist() == [[0, 0, 2], [0, 0, 2], [2, 2, 0]]


NAMES = ["St Ives", "7", "C", "D"]
FRAME = pd.DataFrame(weights(4), NAMES, NAMES)


@pytest.mark.parametrize(
    "text",
    [
        FRAME.set_axis(["V1", "V2", "V3", "V4"], axis=1).to_csv(quoting=2),
        FRAME.set_axis(["St.Ives", "X7", "C", "D"], axis=1).iloc[:, ::-1].to_csv(),
        FRAME.set_axis(["V1", "V2", "V3", "V4"], axis=1).to_csv(sep=" ", index_label=False),
        FRAME.reset_index(drop=True).to_csv(),
        FRAME.iloc[:, ::-1].assign(name=NAMES).to_csv(index=False),
        FRAME.reset_index(names="site").to_csv(),
        FRAME.assign(remark="checked").to_csv(),
        FRAME.rename(columns=str.upper).assign(name=NAMES).to_csv(index=False),
        FRAME.assign(**{"": NAMES}).to_csv(index=False),
        (FRAME + 2e-8 * np.eye(4)).to_csv(),
        (FRAME - 1e-6 * np.eye(4)).to_csv(),
        FRAME.mask(np.eye(4, dtype=bool), np.inf).to_csv(),
        FRAME.mask(np.eye(4, dtype=bool), np.inf).to_csv().replace("inf", "Inf"),
        FRAME.mask(np.eye(4, dtype=bool)).to_csv(na_rep="NA"),
    ],
)
def test_what_r_and_distance_libraries_write(read, text):
    instance = read(text)
    assert (instance.labels, instance.matrix().tolist()) == (tuple(NAMES), weights(4).tolist())


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize("mark", ["inf", "Infinity", "∞"])
def test_inf_is_a_pair_that_cannot_be_linked(read, mark, names):
    frame = FRAME.copy()
    frame.iloc[0, 2] = frame.iloc[2, 0] = np.inf
    instance = read(frame.to_csv(index=names, header=names).replace("inf", mark))
    assert instance.matrix().tolist() == frame.to_numpy().tolist()
    assert len(instance.links) == 5


def test_what_r_writes_of_a_dist(read):
    assert read('"1" "2" "3"\n"1" 0 3 4\n"2" 3 0 5\n"3" 4 5 0\n').weight([(1, 2)]) == 5
    assert read(",V1,V2,V3\n1.0,0,3,4\n2.0,3,0,5\n3.0,4,5,0\n").weight([(1, 2)]) == 5


def test_zeros_between_sites_in_one_place_are_not_doubted(read):
    assert read(",A,B,C\nA,0,0,2\nB,0,0,2\nC,2,2,0\n").weight([(0, 1)]) == 0
    with pytest.warns(InputWarning, match="--no-link 0"):
        read("0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n")
