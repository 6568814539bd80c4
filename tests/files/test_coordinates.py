"""Coordinates as GIS programs, power models, R and surveyors write them."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import pytest

from kfactor import InputError, InputWarning, Instance
from tests.files.test_tables import workbook

pytestmark = pytest.mark.filterwarnings("error")
PLACES = [[-43.5, -20.25], [-0.75, -21.5]]  # longitude and latitude
SAME_PLACES = [
    "name,lat,N/S,lon,E/W\nA,20.25,S,43.5,W\nB,21.5,S,0.75,W\n",
    "name,lat_dir,lat_dd,lon_dir,lon_dd\nA,south,20.25,west,43.5\nB,South,21.5,West,0.75\n",
    "name,GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\nA,20.25,S,43.5,W\nB,-21.5,S,0.75,W",
    "name,Latitude (°S),Longitude (°W)\nA,20.25,43.5\nB,21.5,0.75\n",
    "name,Latitude (°S),Longitude (°W)\nA,-20.25,-43.5\nB,-21.5,-0.75\n",
    "name,lat_south,Lon [deg W]\nA,20.25,43.5\nB,21.5,0.75\n",
    "name,South latitude,W Longitude\nA,20.25,43.5\nB,21.5,0.75\n",
    "name,Latitude (N/S),Longitude (E+ W-)\nA,-20.25,-43.5\nB,-21.5,-0.75\n",
    "name,lat_deg,lat_min,lon_deg,lon_min\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "name,Lat (deg),Lat (min),Lon (deg),Lon (min)\nA,-20,15,-43,30\nB,-21,30,0,-45\n",
    "name,lat,min,sec,NS,lon,min,sec,EW\nA,20,14,60,S,43,30,0,W\nB,21,30,0,S,0,45,0,W\n",
    "name,latitude,lat_minutes,longitude,lon_minutes\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "name,Lat °,Lat ′,Long °,Long ′\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City\n20,15,0,S,43,30,0,W,A\n21,30,0,S,0,45,0,W,B\n",
    "name,x (deg),y (deg),z (m)\nA,-43.5,-20.25,5\nB,-0.75,-21.5,900\n",
    "name,x,y,crs\nA,-43.5,-20.25,EPSG:4326\nB,-0.75,-21.5,epsg:4326\n",
    "name,geom\nA,SRID=4326;POINT(-43.5 -20.25)\nB,SRID=4326;POINT Z (-0.75 -21.5 3)\n",
    'name,"lat, lon"\nA,"-20.25, -43.5"\nB,"-21.5,-0.75"\n',
    "name;LngLat\nA;[-43.5, -20.25]\nB;[-0.75, -21.5]\n",
    "name\tGPS\nA\t20°15'S 43°30'W\nB\t21.5° S, 0.75° W\n",
    "lat lon name\n1 -20.25 -43.5 A\n2 -21.5 -0.75 B\n",
    '[{"name": "A", "lat": -20.25, "lng": -43.5}, {"name": "B", "lat": -21.5, "lng": -0.75}]',
    '"lat" "long"\n"A" -20.25 -43.5\n"B" -21.5 -0.75\n',
    "name,lat_deg,lon_deg,lat_min,lon_min\nA,-20,-43,15,30\nB,-21,-0,30,45\n",
    "name,Latitud Sur,Longitud Oeste\nA,20.25,43.5\nB,21.5,0.75\n",
    "name,lat,Nord/Süd,lon,Ost/West\nA,20.25,Süd,43.5,West\nB,21.5,Southern,0.75,W.\n",
    "name,lat,lat_sign,lon,lon_sign\nA,20.25,-,43.5,-\nB,21.5,-,0.75,-\n",
    "name,lat_deg,lat_arcmin,lon_deg,lon_arcmin\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "name,lat,lon,hemisphere\nA,20.25,43.5,SW\nB,21.5,0.75,SW\n",
    "name,lat,lon,hem1,hem2\nA,20.25,43.5,S,W\nB,21.5,0.75,S,W\n",
    "name,latitud,N/S,longitud,E/O\nA,20.25,S,43.5,O\nB,21.5,S,0.75,O\n",
    "name,lat_deg,lat_m,lng_deg,long_m\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "name,Breite Grad,Breite Minuten,Länge Grad,Länge Minuten\nA,-20,15,-43,30\nB,-21,30,-0,45\n",
    "name,lat,lon,coast,wind_dir,crs,tail,head\nA,-20.25,-43.5,x,E,KGX,1,2\nB,-21.5,-0.75,y,W,EUS,3,4",
]
GUESSED_PLACES = [
    '"","name","geometry"\n"1","A",c(-43.5, -20.25)\n"2","B",c(-0.75, -21.5)\n',
    "WKT,name\nPOINT (-43.5 -20.25),A\nMULTIPOINT ((-0.75 -21.5)),B\n",
    '"","name","geometry"\n"1","A","c(-43.5, -20.25)"\n"2","B","c(-0.75, -21.5)"\n',
    'name,Standort\nA,"(-20.25, -43.5)"\nB,"(-21.5, -0.75)"\n',
    "name;location\nA;-20.25, -43.5\nB;-21.5, -0.75\n",
    'name,coordinates\nA,"[-43.5, -20.25]"\nB,"[-0.75, -21.5]"\n',
    "A,POINT (-43.5 -20.25)\nB,POINT (-0.75 -21.5)\n",
    "name,lat,,lon,\nA,20.25,S,43.5,W\nB,21.5,S,0.75,W\n",
    "name,lat,lon\n,°S,°W\nA,20.25,43.5\nB,21.5,0.75\n",
]


def assert_places(instance):
    assert (instance.labels, instance.geographic) == (("A", "B"), True)
    assert instance.coordinates == pytest.approx(np.array(PLACES))


@pytest.mark.parametrize("content", SAME_PLACES)
def test_the_spellings_of_two_places(read, content):
    assert_places(read(content))


@pytest.mark.parametrize("content", GUESSED_PLACES)
def test_places_that_are_a_guess_say_so(read, content):
    with pytest.warns(InputWarning):
        assert_places(read(content))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("緯度,経度,名前\n-20.25,-43.5,A\n-21.5,-0.75,B\n", {"lat": "緯度", "lon": "経度"}),
        ("Title\n\nΠ;Μ;Ο;x;y\n-20,25;-43,5;A;1;1\n-21,5;-0,75;B;2;2", {"lat": "Π", "lon": "Μ"}),
        ("7 A -43.5 -20.25\n8 B -0.75 -21.5\n", {"lat": 4, "lon": 3, "names": 2}),
        ("p,q,r\nA,-43.5,-20.25\nB,-0.75,-21.5\n", {"x": 2, "y": "r", "kind": "places"}),
        ('name,at\nA,"-43.5 -20.25"\nB,"-0.75 -21.5"\n', {"lon": "at"}),
        ("name,lat,lon\nA,-43.5,-20.25\nB,-0.75,-21.5\n", {"lat": "lon", "lon": "lat"}),
        (
            "graph [ "
            + 'node [ id 1 label "A" b -20.25 l -43.5 ] node [ id 2 label "B" b -21.5 l -0.75 ] ]',
            {"lat": "b", "lon": "l"},
        ),
    ],
)
def test_named_columns_override_every_guess(read, content, options):
    assert_places(read(content, **options))


def test_columns_can_be_declined_and_idle_options_are_named(read):
    text = "name,x,y,z,degree,ports\nA,0,0,0,x,1\nB,3,4,12,y,\n"
    instance = read(text, names="none", z="none", degree_column="none", max_degree_column="ports")
    assert (instance.labels, instance.weight([(0, 1)]), instance.degrees) == ((0, 1), 5, None)
    assert instance.columns == (("x", "x"), ("y", "y"), ("max_degree", "ports"))
    with pytest.warns(InputWarning, match="--weight ports .* has no effect"):
        read(text, weight="ports", degree_column="none")
    with pytest.raises(InputError, match="called 'Lat', but found 'name', 'x'"):
        read(text, lat="Lat", lon="Lon")


def graph_files(crs, xs, ys):
    graph = nx.MultiDiGraph(crs=crs)
    graph.add_nodes_from((v, {"x": x, "y": y}) for v, x, y in zip("AB", xs, ys, strict=True))
    graph.add_edge("A", "B", length=1.0)
    features = [
        {"id": v, "geometry": {"type": "Point", "coordinates": [a["x"], a["y"]]}}
        for v, a in graph.nodes(data=True)
    ]
    named = {"type": "name", "properties": {"name": crs}}
    return graph, [
        "\n".join(nx.generate_graphml(graph)),
        "\n".join(nx.generate_gml(graph)),
        json.dumps(nx.node_link_data(graph)),
        json.dumps({"crs": named, "features": features}),
    ]


@pytest.mark.parametrize(
    "crs",
    [
        "epsg:4326",
        "urn:ogc:def:crs:EPSG::4269",
        "EPSG:7844",
        "urn:ogc:def:crs:OGC:1.3:CRS84",
        "+proj=longlat +datum=WGS84",
        "{'init': 'epsg:4326'}",
        'GEOGCS["ETRS89"]',
    ],
)
def test_a_geographic_system_gives_places(read, crs):
    graph, files = graph_files(crs, *zip(*PLACES, strict=True))
    for instance in (Instance.from_networkx(graph), *map(read, files)):
        assert_places(instance)


@pytest.mark.parametrize(
    ("crs", "x"),
    [
        ("EPSG:32633", 20.5),
        ("+proj=utm +zone=33 +datum=WGS84", 20.5),
        ('PROJCS["grid",GEOGCS["WGS 84",AUTHORITY["EPSG","4326"]]]', 20.5),
        ("urn:ogc:def:crs:EPSG::4647", 32_500_000),
    ],
)
def test_a_projected_system_gives_points(read, crs, x):
    graph, files = graph_files(crs, (x, x + 3), (50, 54))
    for instance in (Instance.from_networkx(graph), *map(read, files)):
        assert (instance.weight([(0, 1)]), instance.geographic, instance.crs) == (5, False, crs)


def test_a_plane_that_looks_like_degrees_is_said_to(read):
    graph = nx.Graph()
    graph.add_nodes_from(zip("AB", ({"pos": place} for place in PLACES), strict=True))
    with pytest.warns(InputWarning, match="kind='places'"):
        assert not Instance.from_networkx(graph).geographic
    assert_places(Instance.from_networkx(graph, kind="places"))
    with pytest.warns(InputWarning, match="--kind places"):  # PyPSA puts unplaced buses at 0, 0
        read("name,v_nom,x,y\nA,380,10,64\nB,380,11,64\nC,380,0,0\n")
    with pytest.warns(InputWarning, match="--kind places"):  # from Paris to Tokyo and Singapore
        read("x,y\n2.35,48.85\n139.7,35.7\n103.8,1.35\n")
    rng = np.random.default_rng(0)
    for points in (rng.random((9, 2)), 50 * rng.random((30, 2)), rng.normal(size=(9, 2))):
        assert read("x,y\n" + "\n".join(f"{x},{y}" for x, y in points)).n == len(points)
    assert not read("x (km),y (km)\n10.5,60\n11,60\n").geographic


def test_osmnx_nodes_are_named_by_their_ids(read):
    text = "osmid,y,x,street_count,geometry\n71,4,3,3,POINT (3 4)\n72,0,0,3,POINT (0 0)\n"
    assert read(text).labels == ("71", "72")


@pytest.mark.parametrize(
    "header", ["x (km),y (km),z (m)", "X [km],Y [km],Z [metres]", "x_km,y_km,z_m", "x,y,z\nkm,km,m"]
)
def test_mixed_units_are_converted(read, header):
    with pytest.warns(InputWarning, match="converted to km|units"):
        assert read(f"{header}\n0,0,0\n3,4,12000\n").weight([(0, 1)]) == 13


def test_inches_are_a_unit(read):
    with pytest.warns(InputWarning, match="converted to mm"):
        assert read("x in mm,y (in)\n0,0\n0,10\n").weight([(0, 1)]) == pytest.approx(254)


@pytest.mark.parametrize(
    ("header", "cell", "warning"),
    [
        ("lat,lat_2,lon", "30", "minutes"),
        ("lat,lat_min,lat_max,lon", "49,51", "minutes"),
        ("lat,side,lon", "S", "N/S"),
        ("lat,quadrant,lon", "SE", "N/S"),
    ],
)
def test_a_column_that_may_belong_to_an_angle_is_named(read, header, cell, warning):
    with pytest.warns(InputWarning, match=f"is not used.*{warning}"):
        assert read(f"{header}\n50,{cell},8\n52,{cell},9\n").coordinates[0].tolist() == [8, 50]


def test_regions_and_compass_points_are_no_hemispheres(read):
    text = "lat,lon,region,direction\n1,2,North,N\n3,4,South,S\n5,6,South,W\n"
    assert read(text).coordinates.tolist() == [[2, 1], [4, 3], [6, 5]]


def test_a_lone_place_at_zero_is_doubted(read):
    with pytest.warns(InputWarning, match="line 3: B is at 0° N, 0° E"):
        read("name,lat,lon\nA,48,16\nB,0,0\nC,47,15\nD,46,14\n")
    assert read("lat,lon\n0,0\n0,1\n1,0\n1,1\n").n == 4


def zones(*names):
    rows = (f"{zone},{300000 + 1000 * v},5300000" for v, zone in enumerate(names))
    return "\n".join(("UTM Zone,Easting,Northing", *rows))


def test_one_grid_and_other_zones_pass(read):
    assert read(zones("32T", "32U")).weight([(0, 1)]) == 1000
    assert read(zones("N", "S")).weight([(0, 1)]) == 1000
    assert read("zone,x,y\n1,200000,0\n2,200003,4\n").weight([(0, 1)]) == 5


def uncalculated(stale):
    """A workbook as XlsxWriter leaves it: 0 for each formula."""
    source = zipfile.ZipFile(io.BytesIO(workbook(A=[["x", "y"], [0, "=1-1"], [3, "=2*2"]])))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            part = source.read(name).replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")
            target.writestr(name, part if stale else part.replace(b'fullCalcOnLoad="1"', b""))
    return content.getvalue()


def test_formulas_that_all_store_zero_are_doubted(read):
    with pytest.warns(InputWarning, match="may never have been calculated"):
        read(uncalculated(stale=False))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (uncalculated(stale=True), "formula =1-1 was never calculated: open .* save it"),
        (workbook(A=[["name", "x", "y"], ["=B2", 0, 0], ["B", 1, 1]]), "never calculated"),
        (zones("32", "33"), "several UTM zones"),
        (zones("32U", "33U"), "several UTM zones"),
        (zones("36N", "36S"), "several UTM zones"),
        (zones("32 North", "33 North"), "several UTM zones"),
        (zones("32U", "33U").replace("UTM Zone", "grid"), "several UTM zones"),
        (zones("M", "N").replace("UTM Zone", "Zone letter"), "several UTM zones"),
        (zones("S", "N").replace("UTM Zone", "hemisphere"), "several UTM zones"),
        ("lat,lon,EW\n1,2,W\n3,4,E\n5,6,?\n", "line 4: the hemisphere '\\?' does not fit"),
        ("lat,lat_min,lon\n1,x,2\n3,0,4\n", "line 2: 'x' is not a number"),
        ("x,y,epsg\n1,2,32632\n3,4,32633\n", "different reference systems"),
        ("at\nSRID=1;POINT(1 2)\nSRID=2;POINT(1 2)\n", "different SRIDs"),
        ("x,y,unit\n0,0,km\n1,1,m\n", "different units"),
        ("from,to,length,unit\nA,B,5,km\nB,C,800,m\n", "different units"),
        ("x (m),y (nm)\n0,0\n1,1\n", "do not state one unit"),
        ("lat,Lon (°W)\n1,2\n3,-4\n", "both signs"),
        ("lat,NS,lon\n1,N,2\n-3,N,4\n", "line 3: the hemisphere 'N' does not fit"),
        ("lat,NS,lon\n1,S,2\n3,,4\n", "line 3: the hemisphere '' does not fit"),
        ("lat,lat_min,lon\n1,,2\n3,0,4\n5,6,7\n", "missing for 1 of the 3"),
        ("lat,lat_min,lon\n1,75,2\n3,0,4\n", "line 2: 75 cannot be the minutes"),
        ("id,WKT\nA,POINT (1 2)\nB,POINT (1 3)\nC,POINT (1)\n", "line 4: .* not a single position"),
        ("id,WKT\nA,POINT (1 2)\nB,POINT (1 3)\nC,POINT EMPTY\n", "missing for 1 of the 3"),
        ("name,city,postcode\nA,Northby,12\nB,Northby,13\n", "no coordinates"),
        ("Site,Town,Staff\nA,B,12\nC,D,13\n", "no coordinates"),
        ("name,town,zip,staff\nA,P,12,3\nB,Q,13,4\nC,R,14,5\nD,S,15,6\n", "no coordinates"),
    ],
    ids=lambda value: value if isinstance(value, str) else "binary",
)
def test_what_has_no_safe_reading_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_limits_on_degrees_may_be_blank(read):
    instance = read("x,y,Min. degree,maxDegree\n0,0,1,\n1,1,,4\n2,2,2,inf\n")
    assert instance.min_degree.tolist() == [1, 0, 2]
    assert instance.max_degree.tolist() == [2**31 - 1, 4, 2**31 - 1]
    mixed = read("x,y,degree,max_degree\n0,0,3,\n1,1,,4\n")
    assert (mixed.degrees, *mixed.min_degree, *mixed.max_degree) == (None, 3, 0, 3, 4)
    with pytest.raises(InputError, match="line 2: the degree of 0 is outside its own limits"):
        read("x,y,degree,max_degree\n0,0,3,2\n1,1,1,4\n")
