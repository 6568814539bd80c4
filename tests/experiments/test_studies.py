import pandas as pd
import pytest

import kfactor
from kfactor import InputError
from publishing import numbers, pages, sweeps
from tests.support import ROOT


def test_a_ratio_with_one_unproved_optimum_is_only_an_upper_limit():
    rows = pd.DataFrame({"ratio": [1.0, 1.2001], "reference_kind": "optimum"})
    assert numbers.ratio(rows) == "1.101"
    assert numbers.ratio(rows.assign(reference_kind=["lower_bound", "optimum"])) == "≤ 1.101"
    assert numbers.ratio(rows.assign(ratio=[1.0, None])) == "–"


def test_markers_are_filled_in_a_line_or_as_a_block_and_others_are_left():
    page = "is <!-- a -->0<!-- /a -->.\n<!-- b -->\n<!-- /b -->\n<!-- c -->x<!-- /c -->"
    assert pages.with_numbers(page, {"a": "1", "b": "2\n3"}) == (
        "is <!-- a -->1<!-- /a -->.\n<!-- b -->\n2\n3\n<!-- /b -->\n<!-- c -->x<!-- /c -->"
    )


def test_missing_data_are_named(tmp_path):
    with pytest.raises(InputError, match="data=FOLDER"):
        sweeps.files_of("tsplib", None)
    with pytest.raises(InputError, match=r"berlin52\.tsp"):
        sweeps.files_of("tsplib", tmp_path)


def test_a_study_resumes_unless_it_has_changed_and_stores_nothing_of_the_data(tmp_path):
    data, out, study = tmp_path / "private", tmp_path / "out", tmp_path / "mine.yaml"
    (data / "data").mkdir(parents=True)
    (data / "data" / "a.csv").write_text("x,y\n0,0\n0,1\n1,0\n1,1\n")
    study.write_text("family: [files]\npath: [data/a.csv]\nseeds: 1\ndegree: 2\nreference: none\n")

    def journal(**keys):
        sweeps.run(str(study), out, data, 1, keys)
        return {path.name: path.read_text() for path in (out / "journal").glob("*.jsonl")}

    first = journal()
    assert journal() == first
    assert "private" not in str(first)
    assert not (out / "data").exists()
    journal(degree=3)
    assert kfactor.load_results(out).degree.tolist() == [3]


def test_the_numbers_in_the_docs_are_current():
    texts = numbers.markers(pages.load_studies(ROOT / "results"))
    for path in (ROOT / "README.md", ROOT / "docs" / "results.md"):
        page = path.read_text(encoding="utf-8")
        assert page == pages.with_numbers(page, texts), "run experiments/headline.py"
