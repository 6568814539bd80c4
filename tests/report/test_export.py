import re

import pandas as pd
import pytest

from kfactor import InputError
from kfactor.report import write_table
from kfactor.report.export import write_figure
from tests.report.rows import AWKWARD, frame, over_k, own, runs, spread, unsolved
from tests.report.test_latex import compiled, needs_latex

MINE = {"method": "mine", "theorem": "", "guarantee": None, "claimed_ratio": 1.25}
DUEL = frame(
    over_k([2, 3, 10], 1.0, 1.2),
    over_k([2, 3, 10], 1.1, 1.3, **MINE),
    unsolved("timeout", "slow", method="mine", k=3, degree=11, seconds=60.0),
    runs(1.1, k=3, degree=11, seed=99, guarantee=3.0),
)
PAPER = r"""\pdfobjcompresslevel=0
\documentclass[twocolumn]{article}
\usepackage{array,booktabs%s}
\begin{document}%s\end{document}"""


def cells(folder, rows, *what, **options):
    write_table(rows, folder / "t.md", *what, **options)
    text = (folder / "t.md").read_text(encoding="utf-8")
    return [
        line[2:-2].split(" | ")
        for line in text.splitlines()
        if line.startswith("| ") and "---" not in line
    ]


def test_one_series_has_its_intervals(tmp_path):
    assert cells(tmp_path, frame(over_k([10, 3], 1.0, 1.2))) == [
        ["k", "runs", "mean", "max", "bound"],
        ["3", "2", "1.100 ± 1.271", "1.200", "3"],
        ["10", "2", "1.100 ± 1.271", "1.200", "3.7"],
    ]


def test_series_stand_side_by_side_each_with_its_own_bound_or_claim(tmp_path):
    head, _, at_3, _ = cells(tmp_path, DUEL, "ratios", "k", "method")
    assert dict(zip(head, at_3, strict=True)) == {
        **{"k": "3", "paper: mean": "1.100", "paper: max": "1.200", "paper: bound": "3"},
        **{"mine: mean": "†1.200", "mine: max": "1.300", "mine: claimed": "1.25!"},
    }


def test_a_shared_bound_stands_once(tmp_path):
    rows = frame(*(over_k([2, 3], 1.1, **spread(x)) for x in (0.1, 0.02)))
    head = cells(tmp_path, rows, over="k")[0]
    assert (head[1], head[-1], len(head)) == ("spread = 0.02: mean", "bound", 6)


def test_csv_has_the_unrounded_numbers(tmp_path):
    write_table(frame(over_k([2, 7], 1.00001, 1.00003)), tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv").set_index("k")
    assert table.loc[7, ["mean", "bound", "runs"]].tolist() == pytest.approx([1.00002, 25 / 7, 2])
    write_table(DUEL, tmp_path / "t.csv", "comparison", by="k")
    assert pd.read_csv(tmp_path / "t.csv")["losses"].tolist() == [0, 2, 0, 3, 0, 2]


@needs_latex
def test_each_table_fits_a_column_unscaled_and_has_a_label(tmp_path):
    many = frame(*(over_k([2, 3], 1.1, 1.2, **spread(x)) for x in (1e-3, 0.01, 0.02, 0.1, 0.5)))
    named = frame(*(own(1.1, 1.2, method=label) for label in AWKWARD))
    tables = {
        "many": (many, "ratios", "k"),
        "duel": (DUEL, "ratios", "k", "method"),
        "times": (DUEL[DUEL["method"] == "mine"], "times", "k"),
        "comparison": (DUEL, "comparison"),
        "across": (named, "ratios", "k"),
        "down": (named, "ratios", "method"),
        "names": (named, "comparison"),
    }
    for name, (rows, *what) in tables.items():
        write_table(rows, tmp_path / f"{name}.tex", *what)
    body = "".join(rf"\input{{{name}}}\clearpage" for name in tables)
    (tmp_path / "paper.tex").write_text(PAPER % ("", body))
    assert not re.findall("Overfull.*|.*too large.*", compiled(tmp_path, "paper"))
    assert b"/Type3" not in (tmp_path / "paper.pdf").read_bytes()
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "paper.aux").read_text(errors="replace"))
    assert labels == [f"tab:{name}" for name in tables]


@needs_latex
def test_a_figure_and_a_table_of_huge_numbers_go_into_a_paper(tmp_path):
    write_figure(DUEL, tmp_path / "figure.pdf")
    huge = frame(*(own(1e12, 1e9, family=name) for name in "abc"))
    write_table(huge, tmp_path / "table.tex", over="k", label="tab:my_own")
    body = r"\noindent\includegraphics[width=\columnwidth]{figure}\input{table}"
    (tmp_path / "paper.tex").write_text(PAPER % (",graphicx", body))
    assert "Overfull" not in compiled(tmp_path, "paper")
    figure = (tmp_path / "figure.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 237.6 " in figure  # 3.3 in
    assert b"/Type3" not in figure + (tmp_path / "paper.pdf").read_bytes()


@pytest.mark.parametrize("show", ["distribution", "time_profile", "overview"])
def test_each_kind_of_figure_has_the_asked_width(tmp_path, show):
    write_figure(DUEL, tmp_path / "f.svg", show, width=2.5)
    assert 'width="180pt"' in (tmp_path / "f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("write", "name", "options", "words"),
    [
        (write_figure, "f.gif", {}, "must end in .pdf, .png or .svg"),
        (write_figure, "f.pdf", {"over": "n"}, "n has one value here.*What varies: k, method"),
        (write_figure, "f.pdf", {"show": "pie"}, "choose from ratios"),
        (write_figure, "f.pdf", {"show": "profile", "over": "k"}, "no axis"),
        (write_figure, "f.pdf", {"width": 330}, "2 to 20 inches"),
        (write_table, "t.tex", {"show": "profile"}, "is a figure"),
        (write_table, "t.tex", {"label": "a}b"}, "a label has"),
        (write_table, "t.tex", {"over": "seed", "by": ["k", "ratio"]}, "a column of a paper holds"),
    ],
)
def test_what_cannot_be_made_is_refused_and_writes_nothing(tmp_path, write, name, options, words):
    rows = pd.concat([DUEL.assign(seed=DUEL["seed"] + 100 * i) for i in range(3)])
    with pytest.raises(InputError, match=words):
        write(rows, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
