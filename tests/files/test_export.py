import io
import json
from pathlib import Path

import networkx as nx
import numpy as np

from kfactor import Instance
from kfactor.files.design import Design
from kfactor.files.formats import writer


def export(name, instance, edges):
    return writer(Path(name), instance)(Design(instance, np.array(edges)))


def test_csv_keeps_names_as_text_and_repeats_apart():
    instance = Instance.from_points([[0], [1], [3]], labels=["=A1", "Zoë", "Zoë"])
    assert export("e.csv", instance, [[0, 1], [1, 2]]).decode() == (
        "\ufeffsource,target,weight,source_index,target_index\n'=A1,Zoë,1.0,0,1\nZoë,Zoë,2.0,1,2\n"
    )


def test_networkx_reads_the_graphml():
    instance = Instance.from_points([[0, 0], [1, 0], [3, 0]], labels=["<a&b>", "T", "T"])
    graph = nx.read_graphml(io.BytesIO(export("e.graphml", instance, [[0, 1], [1, 2], [1, 2]])))
    assert dict(graph.nodes(data="label")) == {"<a&b>": "<a&b>", "T #1": "T", "T #2": "T"}
    assert (graph.size(), graph.size("weight"), graph.nodes["T #2"]["x"]) == (3, 5, 3)


def test_geojson_has_longitude_first_and_is_cut_at_the_date_line():
    instance = Instance.from_places([10, 40], [170, 200])
    first, _, line = json.loads(export("e.geojson", instance, [[0, 1]]))["features"]
    assert first["geometry"]["coordinates"] == [170, 10]
    assert line["geometry"]["coordinates"] == [[[170, 10], [180, 20]], [[-180, 20], [-160, 40]]]
