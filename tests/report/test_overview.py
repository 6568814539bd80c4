from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

from kfactor import InputError
from kfactor.report import canvas, overview, plot_overview, style
from kfactor.report.runs import tidy
from tests.report.drawing import axes, is_inside, lines
from tests.report.rows import OTHER_PROBLEMS, frame, runs


@pytest.mark.parametrize(
    ("other", "words"), [({"choice": "costliest"}, "costliest"), OTHER_PROBLEMS[-1]]
)
def test_each_experiment_has_a_row(other, words):
    ax = plot_overview(frame(runs(1.0, 1.2), runs(1.5, **other)), axes())
    np.testing.assert_allclose(lines(ax, marker="o"), [[[1.1, 0]], [[1.5, 1]]])
    assert words in " ".join(ax.get_yticklabels()[1].get_text().split())


def test_no_bound_is_drawn_over_a_family_with_a_run_that_has_none():
    rows = frame(
        runs(1.1, family="a"), runs(1.2, family="b"), runs(1.3, family="b", guarantee=None)
    )
    (bar,) = lines(plot_overview(rows, axes()), color=style.INK)
    assert bar[:, 1].max() <= 0


def test_it_mixes_no_kinds_of_reference():
    with pytest.raises(InputError, match="reference_kind"):
        plot_overview(frame(runs(1.1), runs(1.2, reference_kind="lower_bound")), axes())


def test_long_labels_and_the_legend_stay_on_the_figure():
    rows = frame(*(runs(1.1, family=f"family_number_{i}", keep="tree" * 20) for i in range(6)))
    figure = Figure()
    found = overview.entries(tidy(rows))
    draw = partial(overview.draw_overview, found=found, runs=tidy(rows))
    canvas.alone(draw, figure, overview.size_of(found, style.PAGE_WIDTH))
    figure.draw_without_rendering()
    assert is_inside(figure)
