"""Each flag that a message suggests gives the reading that the message says it gives."""

import json
import math
import re

import pytest

import kfactor
from tests.files.advice import followed, read_with
from tests.files.test_tables import ROWS, workbook

KM = 6371.0088 * math.acos(0.75 + 0.25 * math.cos(math.radians(1)))  # 60° N, 10° to 11° E
TURNED = 111.195  # one degree along a meridian
INF = float("inf")
MATRIX = ",A,B,C\nA,0,{0},4\nB,{1},0,5\nC,4,5,0\n"
GML = "graph [ node [ id 0 {} ] node [ id 1 {} ] edge [ source 0 target 1 {} ] ]"
ATSP = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
TSP = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0.15 0.2\n"
MERGED = {"--symmetrize mean": 3, "--symmetrize min": 2, "--symmetrize max": 4}


def points(*positions, **more):
    features = [{"geometry": {"type": "Point", "coordinates": p}} for p in positions]
    return json.dumps({"features": features, **more})


CASES = [  # a file, and the weight between its first two sites under each suggestion
    (
        "Miasto,Szerokość,Długość\nA,60,10\nB,60,11\nC,61.5,10.5\n",
        {"--lat 'Szerokość' --lon 'Długość'": KM, "--x 'Szerokość' --y 'Długość'": 1},
    ),
    (
        "nr,Ort,Land,Kreis,O,N\n1,A,p,q,110,60\n2,B,p,q,111,60\n3,C,p,q,110.5,61.5\n",
        {"--lat N --lon O": KM, "--x O --y N": 1},
    ),
    ("Ort,Rechts,Hoch\nA,500000,5e6\nB,500300,5000400\n", {"--x Rechts --y Hoch": 500}),
    ("linje,fra,til,pris\nL1,A,B,7\nL2,B,C,2\n", {"--source fra --target til --weight pris": 7}),
    ("a,b,c\n0,3,4\n3,0,5\n4,5,0\n", {"--kind matrix": 3}),
    ("name,x,y\nA,10.0,60\nB,11.0,60\n", {"--kind places": KM}),
    ("name,x,y\nA,60,110\nB,60,111\n", {"--lat x --lon y": KM}),
    ("60,10\n60,11\n61.5,10\n", {"--lat 1 --lon 2": KM, "--lon 1 --lat 2": TURNED}),
    ("lat,lon\n110,60\n111,60\n", {"--lat lon --lon lat": KM}),
    ("lat,lon\n5000,600\n5003,604\n", {"--kind points": 5}),
    ("old_lat,new_lat,lon\n60,0,10\n60,0,11\n", {"--lat old_lat": KM}),
    ("x,y,lat,lon\n0,0,60,10\n3,4,60,11\n", {"--kind places": KM, "--kind points": 5}),
    ('id,at\nA,"(60, 10)"\nB,"(60, 11)"\n', {"--lon at": TURNED, "--x at": 1}),
    ("id,WKT\nA,POINT (10 60)\nB,POINT (11 60)\n", {"--kind points": 1}),
    (
        "1 0 0\n2 0.3 0.4\n3 0.9 0.4\n4 1 1\n",
        {"--names 1 --x 2 --y 3": 0.5, "--x 1 --y 2 --z 3": 1.118},
    ),
    ("0,1,2.5\n0,2,1.5\n1,2,3\n2,3,1\n", {"--kind points": 2**0.5, "--kind edges": 2.5}),
    ("0,3\n3,0\n", {"--kind points": 18**0.5, "--kind matrix": 3}),
    ("1\n4\n9\n", {"--kind points": 3}),
    ("3 3\n1 2 4\n2 3 5\n3 1 6\n", {"--kind edges": 4}),
    ("x,y\n0,0\n,\n1,\n3,4\n", {"--drop-missing": 5}),
    ("x;y\n1.234;567\n0;567\n", {"--decimal .": 1.234, "--decimal ,": 1234}),
    ("from,to,cost,km\nA,B,1,2\n", {"--weight cost": 1}),
    ("from,to,km\nA,B,2\nB,A,4\n", MERGED),
    ("from,to,km\nA,B,\nB,C,1\nC,A,2\n", {"--no-link blank": 3}),
    ("from,to,km\nA,B,-1\nB,C,1\nC,A,2\n", {"--no-link -1": 3}),
    (MATRIX.format(2, 4), MERGED),
    (MATRIX.format(0, 0), {"--no-link 0": INF}),
    (MATRIX.format(-1, -1), {"--no-link -1": INF}),
    (MATRIX.format("", ""), {"--no-link blank": INF}),
    (MATRIX.format(99999, 99999), {"--no-link 99999": INF}),
    (MATRIX.format(3, 3).replace(",0", ",1000"), {"--no-link 1000": 3}),
    (f"{ATSP}EDGE_WEIGHT_SECTION\n0 2\n4 0\n", MERGED),
    (TSP, {"--unrounded": 0.25}),
    (GML.format("", "", 'id "e0" note "x" toll 7'), {"--weight toll": 7}),
    (GML.format("", "", "id 5"), {}),
    (GML.format("x 0 y 0", "x 3 y 4", "weight 7"), {"--kind edges": 7, "--kind points": 5}),
    (points([500000, 6e6], [500003, 6000004]), {"--kind points": 5}),
    (
        points([1113194.908, 8399737.89], [1224514.399, 8399737.89], crs="EPSG:3857"),
        {"--kind places": KM},
    ),
    ('{"distances": [[0, 7], [7, 0]], "durations": [[0, 2], [2, 0]]}', {"--weight durations": 2}),
    (workbook(A=[["x", "y"], [0, 0], [3, 4]], B=ROWS), {"--sheet A": 5}),
    ("name,x,y\nŁódź,0,0\nB,3,4\n".encode("cp1250"), {"--encoding cp1250": 5}),
]


@pytest.mark.parametrize(("content", "weights"), CASES, ids=range(len(CASES)))
def test_each_suggestion_leads_to_its_answer(tmp_path, content, weights):
    path = tmp_path / "sites"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    _, message = read_with(path)
    assert message
    found = {flags: i and i.weight([(0, 1)]) for flags, i in followed(path, message).items()}
    assert found == pytest.approx(weights, abs=1e-3), message


@pytest.mark.filterwarnings("ignore::kfactor.InputWarning")
@pytest.mark.parametrize(("content", "weights"), CASES, ids=range(len(CASES)))
def test_so_do_its_keywords_in_python(tmp_path, content, weights):
    path = tmp_path / "sites"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    for keywords in re.findall(r"\((\w+=.*?) in Python\)", read_with(path)[1]):
        if not re.search("NAME|NUMBER", keywords):
            weight = kfactor.read(path, **eval(f"dict({keywords})")).weight([(0, 1)])
            assert any(weight == pytest.approx(w, abs=1e-3) for w in weights.values())
