from kfactor.report import plot_distribution
from tests.report.drawing import axes
from tests.report.rows import frame, runs


def test_a_marker_stands_only_where_a_run_does():
    ratios = 1.02, 1.04, 1.05, 1.07, 1.1, 1.2
    curve = plot_distribution(frame(runs(*ratios)), ax=axes()).lines[0]
    marked = curve.get_xdata()[curve.get_markevery()]
    assert len(marked) == 4
    assert set(marked) <= set(ratios)
    assert curve.get_xdata()[-1] > max(ratios)
