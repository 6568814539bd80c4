import re

import pandas as pd
import pytest

from experiments import headline
from kfactor import InputError
from kfactor.report.theorems import guarantee_table
from tests.report.rows import frame, runs

RECORD = {
    **{"theorem": "edge_odd", "method": "algorithm1", "n": 8, "degree": 3, "k": 2},
    **{"connectivity": "edge", "multigraph": False, "choice": "cheapest", "guarantee": 2.5},
    "optimum": 10,
}
TSP = {"theorem": "tsp", "algorithm": "christofides", "degree": 2, "guarantee": 1.5}


@pytest.fixture
def studies(tmp_path, monkeypatch):
    def write(rows, records):
        names = "tables", "records.csv", "images/headline.png", "README.md", "algorithms.md"
        config = headline.Config(*(tmp_path / name for name in names))
        monkeypatch.setattr(headline, "load_results", lambda folder: rows)
        pd.DataFrame([RECORD | record for record in records]).to_csv(config.records)
        config.readme.write_text("above\n<!-- headline -->\nold\n<!-- /headline -->\nbelow\n")
        config.algorithms.write_text("<!-- guarantees --><!-- /guarantees -->\n")
        return config

    return write


def test_the_table_mixes_nothing_and_rounds_records_down(studies):
    rows = frame(
        runs(1.0, 1.2001),
        runs(1.0, method="algorithm1"),  # the same instance once more
        runs(2.4, n=99, reference_kind="lower_bound"),
        runs(2.3, keep="tree"),
        runs(1.7, choice="costliest"),
        runs(1.1, 1.4, **TSP),
    )
    records = [
        {"ratio": 1.66699, "file": "a (1).csv"},
        {"ratio": 1.5, "file": "b.csv"},
        {"ratio": 1.9, "file": "c.csv", "choice": "costliest"},
        {"ratio": 1.3, "file": "d.csv", **TSP},
        {"ratio": 1.0, "file": "e.csv", "theorem": "factor"},
    ]
    config = studies(rows, records)
    headline.publish(config)
    text = config.readme.read_text(encoding="utf-8")
    assert "| Christofides | 1.5 | 1.400 | – | 1.250 |" in text
    assert (
        "| 4 − 3/k | [1.666](a%20%281%29.csv) at k = 2 | [1.900](c.csv) at k = 2 | 1.101 |" in text
    )
    assert "over 4 runs" in text
    assert "degree ranges" not in text  # a theorem without runs has no line
    assert "e.csv" not in text  # the minimum factor is exact, and no row of the paper
    assert text.startswith("above\n<!-- headline -->\n| problem")
    assert text.endswith("an optimum: 1 run.\n<!-- /headline -->\nbelow\n")
    assert guarantee_table() in config.algorithms.read_text(encoding="utf-8")
    assert config.figure.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("rows", "record", "words"),
    [
        (runs(2.6), 1.5, "claim is broken"),
        (runs(1.1), 2.6, "claim is broken"),
        (runs(1.1) + runs(1.1, code_version="2"), 1.5, "several versions"),
    ],
)
def test_doubtful_results_are_not_published(studies, rows, record, words):
    config = studies(frame(rows), [{"ratio": record, "file": "a.csv"}])
    with pytest.raises(InputError, match=words):
        headline.publish(config)
    assert "old" in config.readme.read_text()


def test_a_ratio_without_an_optimum_is_a_lower_limit_and_hides_a_milder_choice(studies):
    family = {"ratio": 2.3069, "file": None, "optimum": None}
    config = studies(frame(runs(1.1)), [family, {"ratio": 1.9, "file": "c", "choice": "costliest"}])
    headline.publish(config)
    line = r"\[≥ 2\.306\]\(\S*worst-case\.md#the-records\) at k = 2 \| – \|"
    assert re.search(line, config.readme.read_text(encoding="utf-8"))


def test_the_tables_of_records_and_slack_are_current():
    for page, text in headline.tightness_pages(headline.Config()).items():
        assert page.read_text(encoding="utf-8") == text, "run experiments/headline.py"


def test_a_missing_marker_is_named_and_nothing_is_written(studies):
    config = studies(frame(runs(1.1)), [{"ratio": 1.5, "file": "a.csv"}])
    config.algorithms.write_text("<!-- guarantees -->")
    with pytest.raises(InputError, match="/guarantees"):
        headline.publish(config)
    assert "old" in config.readme.read_text()


def test_the_docs_table_of_guarantees_is_current():
    page = headline.Config().algorithms
    current = headline.filled(page, "guarantees", guarantee_table())
    assert page.read_text(encoding="utf-8") == current, "run experiments/headline.py"


def test_the_readme_headline_is_current():
    config = headline.Config()
    lines = headline.measure(config)
    current = headline.filled(
        config.readme, "headline", headline.headline_table(lines, config.readme)
    )
    assert config.readme.read_text(encoding="utf-8") == current, "run experiments/headline.py"
    files = [worst.file for line in lines for worst in (line.worst, line.costliest)]
    assert all(file.is_file() for file in [config.figure, *filter(None, files)])
