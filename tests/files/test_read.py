import contextlib
import random

import pytest

import kfactor
from tests.support import SHARED, needs_shared

DATA = SHARED / "data"
REFUSED = {
    "Geant2012.graphml": r"3 of the 40 vertices: UA .*, MD .*, BY .*--drop-missing",
    "Cogentco.gml": r"11 of the 197 vertices: (None \(line \d+\)[,.] ){11}.*--drop-missing",
    "optima.csv": "cannot tell what the columns",
}
SIZES = {"Abilene": 11, "AttMpls": 25, "2014_us_cities": 3228, "us-cities-top-1k": 1000}
SIZES["2011_february_us_airport_traffic"] = 221


@needs_shared
@pytest.mark.filterwarnings("error")
def test_every_shared_file_opens_or_says_why_not():
    paths = [path for path in sorted(DATA.glob("*/*")) if not path.name.startswith("LICENSE")]
    assert len(paths) > 50
    for path in paths:
        if message := "TYPE TOUR" if path.suffix == ".tour" else REFUSED.get(path.name):
            with pytest.raises(kfactor.InputError, match=message):
                kfactor.read(path)
        else:
            n = SIZES.get(path.stem) or int("".join(filter(str.isdigit, path.stem)))
            assert kfactor.read(path).n == n


@needs_shared
@pytest.mark.parametrize(("name", "n"), [("Geant2012.graphml", 37), ("Cogentco.gml", 186)])
def test_shared_networks_open_without_their_unplaced_nodes(name, n):
    with pytest.warns(kfactor.InputWarning, match="left out"):
        assert kfactor.read(DATA / "networks" / name, drop_missing=True).n == n


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        ("absent.csv", {}, "absent.csv: cannot be read"),
        (".", {}, "cannot be read"),
        (3, {}, "expected the path"),
        ("a.csv", {"kind": "table"}, "kind must be one of"),
        (__file__, {"encoding": "klingon"}, "no text encoding called"),
    ],
)
def test_wrong_arguments(path, options, message):
    with pytest.raises(kfactor.InputError, match=message):
        kfactor.read(path, **options)


SAMPLES = (
    "name,x,y,degree\nA,1,2,2\nB,3.5,4,2\nC,5,6,2\nTotal,9.5,12,6\n",
    "lat;lon\n1,5;2\n3;4\n",
    ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n",
    ",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,3,0\n",
    "A\nB 1\nC 2 3\nD 4 5 6\n",
    "0 1 2 3\n0 4 5\n0 6\n0\n",
    "from,to,km\nA,B,1\nB,C,2\n",
    "A,B,1\nB,C,2\n",
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n",
    "graph [ node [ id 1 x 0 y 0 ] node [ id 2 x 1 y 1 ] edge [ source 1 target 2 weight 3 ] ]",
    'WKT,name\n"POINT (10.5 60)",A\nPOINT (11 60),B\n',
    "lat,lat_min,NS,lon\n1,30,S,2\n3,0,N,4\n",
    '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "weight": 3}]}',
    '{"labels": [0, 1], "edges": [[0, 1]]}',
)


@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_mistyped_file_gives_sound_weights_or_an_input_error(read, sample):
    rng = random.Random(0)
    for _ in range(60):
        text = sample
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *'\n,; "-0x']) + text[at + rng.randrange(5) :]
        with contextlib.suppress(kfactor.InputError):
            kind = rng.choice([None, None, None, "points", "places", "matrix", "edges", "links"])
            weights = read(text, kind=kind).matrix()
            assert ((weights >= 0) & (weights == weights.T)).all(), text


CASES = {  # options, the number of vertices, and the weight between the first two
    "adjacency_zeros.csv": ({"no_link": 0}, 4, 12),
    "buses_xy_degrees.csv": ({"kind": "places"}, 6, 48.744),
    "crs4326_xy.graphml": ({}, 6, 48.744),
    "degrees_minutes_columns.csv": ({}, 4, 42.496),
    "edges_float_ids.csv": ({}, 4, 5),
    "hemisphere_columns.csv": ({}, 4, 166.122),
    "id_x_y.txt": ({"names": 1, "x": 2, "y": 3}, 5, 0.5),
    "lines_bus0_bus1.csv": ({}, 5, 44.5),
    "matrix_names_last.csv": ({}, 4, 1200.5),
    "mixed_units.csv": ({}, 3, 5.013),
    "projected.geojson": ({}, 5, 44_000),
    "road_matrix.csv": ({"symmetrize": "mean"}, 4, 1205.65),
    **dict.fromkeys(("diagonal_inf.csv", "diagonal_noise.csv", "matrix_from_r.csv"), ({}, 4, 12)),
    **dict.fromkeys(
        ("wkt.csv", "latlon_one_column.csv", "sites.kml", "node_link.json", "multipoint.geojson"),
        ({}, 5, 44.343),
    ),
}


@needs_shared
@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
def test_the_shared_cases():
    for name, (options, n, weight) in CASES.items():
        instance = kfactor.read(SHARED / "cases" / name, **options)
        assert (instance.n, round(instance.weight([(0, 1)]), 3)) == (n, weight), name
    for name in ("uncalculated.xlsx", "utm_two_zones.csv", "sites_without_coordinates.csv"):
        with pytest.raises(kfactor.InputError, match=r"never calculated|UTM zones|no coordinates"):
            kfactor.read(SHARED / "cases" / name)
