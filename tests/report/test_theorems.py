from kfactor.methods.registry import TABLE
from kfactor.report.theorems import caveat, guarantee_table


def test_one_markdown_row_for_each_theorem():
    head, _, *rows = guarantee_table().splitlines()
    assert len(rows) == len(TABLE)
    assert {row.count("|") for row in rows} == {head.count("|")}
    assert (
        "| edge, regular | k ≥ 2, d ≥ k + 1 odd | Algorithm 1 | `algorithm1` | 4 − 3/k "
        "| Theorem 2.13 |"
    ) in rows


def test_the_caveat_names_just_the_theorems_that_need_no_metric():
    assert "These need neither: Khuller–Vishkin (edge, no degrees); " in caveat()
    assert caveat().count("Singh–Lau") == 1
    assert "Fekete" not in caveat()
