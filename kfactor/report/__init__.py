"""Tables, plots and the HTML page of a sweep's rows. docs/reports.md shows them.

The names in ``__all__`` load on first use, so that importing a part of this package costs neither
pandas nor matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kfactor.report.build import write_report as write_report
    from kfactor.report.comparison import compare as compare
    from kfactor.report.distributions import plot_distribution as plot_distribution
    from kfactor.report.distributions import plot_profile as plot_profile
    from kfactor.report.export import write_table as write_table
    from kfactor.report.overview import plot_overview as plot_overview
    from kfactor.report.plots import plot_metric as plot_metric
    from kfactor.report.plots import plot_ratios as plot_ratios
    from kfactor.report.plots import plot_times as plot_times
    from kfactor.report.slack import measure_slack as measure_slack
    from kfactor.report.slack import plot_slack as plot_slack
    from kfactor.report.summary import summarise as summarise

_MODULES = {
    "build": ["write_report"],
    "comparison": ["compare"],
    "distributions": ["plot_distribution", "plot_profile"],
    "export": ["write_table"],
    "overview": ["plot_overview"],
    "plots": ["plot_metric", "plot_ratios", "plot_times"],
    "slack": ["measure_slack", "plot_slack"],
    "summary": ["summarise"],
}
__all__ = sorted(name for names in _MODULES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *globals()})
