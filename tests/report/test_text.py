import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from kfactor.files.escaping import csv_text, xml_text
from kfactor.report.text import latex_text, markdown_text, plot_text


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1", "'=1"])
def test_a_formula_gets_an_apostrophe(text):
    assert csv_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-3.5", "-1e-09", "a=b", "'s-Hertogenbosch", ""])
def test_numbers_and_plain_names_stay(text):
    assert csv_text(text) == text


def test_a_plot_neither_parses_nor_hides_a_name():
    figure = Figure()
    ax = figure.add_subplot()
    for name in (r"$\undefined$", r"a\$b$^^$", "_first"):
        ax.plot([0], label=plot_text(name))
    assert len(ax.legend().get_texts()) == 3
    FigureCanvasAgg(figure).draw()  # unescaped, either of the first two fails as mathematics


def test_markup():
    assert latex_text("a_b & 5% \\x\n") == r"a\_b \& 5\% \textbackslash{}x "
    assert markdown_text("a|b <i> _c_ one_two") == r"a\|b \<i\> \_c\_ one_two"
    assert xml_text("a\x07\n") == "a\ufffd\n"
