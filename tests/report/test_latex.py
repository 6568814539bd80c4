import shutil
import subprocess

import pytest

from kfactor.report.latex import as_latex
from tests.report.rows import awkward, document, runs, unsolved

PAPER = r"""\documentclass[%s]{article}
\usepackage{array,booktabs,longtable}
\begin{document}\input{table}\typeout{the paper goes on}\end{document}"""
LONG = [row for n in range(100) for row in runs(1.1, 1.2, n=n)]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def compiled(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert "Output written" in log
    return log


@needs_latex
@pytest.mark.parametrize(
    "rows", [awkward(), LONG, unsolved("skipped", "open")], ids=["awkward", "long", "no table"]
)
def test_it_compiles_alone(tmp_path, rows):
    (tmp_path / "table.tex").write_text(as_latex(document(rows)), encoding="utf-8")
    assert "too large" not in compiled(tmp_path, "table")


@needs_latex
@pytest.mark.parametrize(("rows", "options"), [(runs(1.1, 1.2), "twocolumn"), (LONG, "onecolumn")])
def test_it_goes_into_a_paper(tmp_path, rows, options):
    (tmp_path / "table.tex").write_text(as_latex(document(rows)), encoding="utf-8")
    (tmp_path / "paper.tex").write_text(PAPER % options)
    log = compiled(tmp_path, "paper")
    assert "the paper goes on" in log
    assert "Overfull" not in log
    assert "newlabel{tab:kfactor-optimum}" in (tmp_path / "paper.aux").read_text()


def test_labels_are_escaped_and_violations_typeset():
    text = as_latex(document(runs(3.0, family="a_b & Zürich Ω")))
    assert r"a\_b \& Zürich {[U+03A9]} & 20" in text
    assert text.index(r"\textbf{FAILED") < text.index(r"\toprule")
