"""Points, places and edge lists, as people and spreadsheets save them."""

import io
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest

from kfactor import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")
CLEAN = "name,x,y\nZoë,1.5,2\nSt Ives,1234.5,-4\nZoë,7,8.125\n"
NAMES, POINTS = ("Zoë", "St Ives", "Zoë"), [[1.5, 2], [1234.5, -4], [7, 8.125]]
SEMICOLONS = CLEAN.replace(",", ";")


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


ROWS = [["name", "x", "y"], *([name, *point] for name, point in zip(NAMES, POINTS, strict=True))]
ORDINARY = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")},
    "decomposed": CLEAN.replace("ë", "e\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace("St Ives", '"St Ives"').replace(",", "   "),
    "padded": CLEAN.replace("St Ives", '"St Ives"').replace(",", " , "),
    "sep line": "sep=;\n" + SEMICOLONS,
    "decimal comma": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace(".", ",").replace("1234", "1\u00a0234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "minus sign": CLEAN.replace("-", "−"),
    "units": CLEAN.replace("name,x,y", "Site Name,X (km),Y_coord"),
    "title": "Sites from x to y, 2024\nRows,3\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\nSt", "\n\n,,\n  \n# a remark\nSt") + ",,\n",
    "margins": "".join(f",,{line},\n" for line in CLEAN.splitlines()),
    "other columns": "y,z score,note,x,city\n2,1,a,1.5,Zoë\n-4,2,b,1234.5,St Ives\n8.125,3,c,7,Zoë",
    "no header": CLEAN.partition("\n")[2],
    "xlsx": workbook(Notes=[["made in", 2024]], Sites=[["Title"], [], *([None, *r] for r in ROWS)]),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_as_the_clean_one(read, form):
    instance = read(ORDINARY[form])
    assert (instance.labels, instance.space.data.tolist()) == (NAMES, POINTS)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "line 2: not UTF-8, so read as Windows-1252.*--encoding"),
        (CLEAN + "Total,1243,6.125\n", "line 5: this row holds the totals"),
        (CLEAN.replace("y\n", "y\n,km,km\n"), "line 2: this row is taken for units"),
        ("Lost,,\n" + CLEAN.partition("\n")[2], "line 1: 'Lost' has no numbers"),
        ("Lost,1,1\n" + CLEAN, "line 1: this row stands above the header"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(read, content, warning):
    with pytest.warns(InputWarning, match=warning):
        instance = read(content)
    assert (instance.labels, instance.space.data.tolist()) == (NAMES, POINTS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\n \n", "no rows"),
        ("x,y\n", "line 1: there are no rows under the header"),
        ("x,y\n1,2\n", "at least 2 vertices"),
        (CLEAN + "A,#DIV/0!,1\n", "line 5: '#DIV/0!' is not a number"),
        (CLEAN + "A,inf,1\n", "line 5: 'inf' is not a number"),
        (CLEAN + "A,1e200,1\n", "line 5: 1e.200 is too large"),
        (CLEAN + "A,10²,1\n", "line 5: '10²' is not a number"),
        (CLEAN + "A,,1\n", r"missing for 1 of the 4 vertices: A \(line 5\).*--drop-missing"),
        (CLEAN + "A,1,5,2,5\n", "line 5: this row has 5 cells"),
        ('x,y,name\n1,2,"A\n3,4,B\n5,6,C\n', "line 2: a quotation mark is not closed"),
        ("x;y\n1.234;567\n89;10\n", "line 2: '1.234' can be 1.234 or 1234.*--decimal"),
        ('x,y\n"1,234",567\n89,10\n', "line 2: '1,234' can be 1234 or 1.234"),
        ("x,y,X\n1,2,3\n4,5,6\n", "'x', 'X' can each be the x"),
        ("x,y,lat,lon\n1,2,3,4\n5,6,7,8\n", "--kind places or --kind points"),
        ("pop,area\n1,2\n3,4\n5,6\n7,8\n", "cannot tell what the columns pop, area hold"),
        ("lat,lon\n1,2\n120,4\n", "line 3: the latitude 120 of 1 is beyond"),
        ("lat (rad),lon (rad)\n1,2\n0,1\n", "line 1: angles must be in degrees"),
        ("lat,lon\n1 E,2\n3,4\n", "line 2: '1 E' is not a number"),
        ("x,y,degree\n1,2,2\n3,4,2.5\n", "line 3: the degree of 1 must be a whole number"),
        ("x,y,degree\n1,2,2\n3,4,\n", "line 3: the degree of 1"),
        ("1,0.5,0.1\n2,0.7,0.2\n3,0.1,0.9\n4,0.3,0.3\n", "a vertex's number or a coordinate"),
        ("0,1,2.5\n0,2,1.5\n1,2,3\n2,3,1\n", "points .* or an edge list"),
        ("from,to\nA,B\nB,C\n", "never counts as 1"),
        ("from,to,cost,km\nA,B,1,2\n", "'cost', 'km', as in --weight cost"),
        ("from,to,km\nA,B,1\nB,C,\n", "line 3: the edge B – C has no 'km'"),
        ("from,to,km\nA,B,-1\n", "line 2: .* negative weight"),
        ("from,to,km\nA,B,1\nB,A,2\n", "line 3: the weights are asymmetric"),
        ("from,to,km\nA,B,1\nB,C,1\nD,E,1\n", "no path leads to D, E"),
        (b"\xd0\xcf\x11\xe0\x00", "save it as .xlsx"),
        (b"PK\x03\x04 torn", "not a readable .xlsx"),
        (b"\x89PNG\x00\x01\x02", "neither text"),
        (workbook(A=ROWS, B=ROWS), "'A', 'B' each hold a table.*--sheet A"),
        (workbook(A=[*ROWS, ["=A2", "=B2", "=C2"]]), "never calculated"),
        (npy(np.zeros(3)), "2-D array"),
        (npy(np.array([[{}, {}]])), "not a .npy array of numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "binary",
)
def test_a_broken_or_ambiguous_file_gets_its_cause(read, content, message):
    with pytest.raises(InputError, match=rf"sites\.csv.*{message}"):
        read(content)


def test_options_settle_what_the_messages_ask(read):
    assert read("x;y\n1.234;567\n0;567\n", decimal=",").weight([[0, 1]]) == 1234
    assert read("x;y\n1.234;567\n0;567\n", decimal=".").weight([[0, 1]]) == 1.234
    assert read("name,x,y\nЛуна,0,0\nB,1,1".encode("cp1251"), encoding="cp1251").labels[0] == "Луна"
    assert read(workbook(A=ROWS, B=ROWS[:3]), sheet="B").n == 2
    assert read("a,b,x,y\nA,C,0,0\nB,D,1,1", names="B").labels == ("C", "D")
    assert read("from,to,cost,km\nA,B,1,2\n", weight="km").weight([[0, 1]]) == 2
    assert read("0,1,2.5\n0,2,1.5\n", kind="edges").weight([[1, 2]]) == 4
    assert read("x,y\n10,50\n11,50\n", kind="places").coordinates.tolist() == [[10, 50], [11, 50]]
    with pytest.warns(InputWarning, match="left out: B"):
        kept = read("name,x,y,degree\nA,0,0,1\nB,,,2\nC,3,4,3\n", drop_missing=True)
    assert (kept.labels, kept.degrees.tolist()) == (("A", "C"), [1, 3])


@pytest.mark.parametrize(
    "content",
    [
        "lat,lon\n-33.875,151.125\n51.5,-0.125\n",
        "LNG,Latitude\n151.125,-33.875\n-0.125,51.5\n",
        "site_lat;site_long\n-33,875;151,125\n51,500;-0,125\n",
        "lat\tlon\n33°52'30\"S\t151.125° E\n51°30′ N\tW 0.125\n",
    ],
)
def test_places_are_great_circle_kilometres_apart(read, content):
    a, b, turn = map(math.radians, (-33.875, 51.5, 151.25))
    angle = math.acos(math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(turn))
    assert read(content).weight([[0, 1]]) == pytest.approx(6371.0088 * angle)


@pytest.mark.parametrize(
    "header", ["source,target,weight\n", "From City,To City,Distance (km)\n", ""]
)
def test_an_edge_list_gives_shortest_paths(read, header):
    instance = read(header + "B,A,2\nA,C,0\nC,D,1.5\nD,B,3\n")
    assert instance.labels == ("B", "A", "C", "D")
    assert instance.matrix()[[0, 1, 1], [2, 2, 3]].tolist() == [2, 0, 1.5]


def test_an_undercut_edge_is_named(read):
    with pytest.warns(InputWarning, match="A – C weighs 2, not 5"):
        read("u,v,w\nA,B,1\nB,C,1\nA,C,5\n")


def test_what_numpy_and_pandas_write(read):
    points = np.random.default_rng(0).random((6, 3))
    plain, headed = io.BytesIO(), io.BytesIO()
    np.savetxt(plain, points[:, :2])
    np.savetxt(headed, points, header="x y z")
    frame = pd.DataFrame(points, columns=["x", "y", "z"])
    assert (read(plain.getvalue()).space.data == points[:, :2]).all()
    assert (read(npy(points), "a.npy").space.data == points).all()
    for content in (headed.getvalue(), npy(frame.to_records()), frame.to_csv()):
        assert (read(content).space.data == points).all()
    with pytest.warns(InputWarning, match="delete it if it numbers the columns"):
        read(pd.DataFrame(points).to_csv(index=False))
    with pytest.warns(InputWarning, match="'0', '1', '2' are read as coordinates"):
        assert (read(pd.DataFrame(points).to_csv(), kind="points").space.data == points).all()


def test_many_points_build_no_matrix(read):
    assert read("x,y\n" + "1.5,2\n" * 25_000).space.data.shape == (25_000, 2)
