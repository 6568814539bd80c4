"""What the docs say of the published sweeps, as Markdown under the names of its markers."""

from collections.abc import Callable, Mapping

import pandas as pd

from kfactor.methods.registry import METHODS
from kfactor.report import rounding
from kfactor.report.markdown import pipe_table
from kfactor.report.runs import KINDS

Cell = Callable[[pd.DataFrame], str]

_ON_THE_FACTOR = ["algorithm1", "cornelissen", "algorithm3", "corollary33"]
_SAME_RUN = ["connectivity", "degree", "k", "family", "n", "seed"]


def ratio(rows: pd.DataFrame, of: str = "mean") -> str:
    """The mean, median or max of the ratios, rounded up. With ≤ if an optimum is unproved."""
    if rows.empty or rows["ratio"].isna().any():
        return rounding.MISSING
    unproved = (rows["reference_kind"] != "optimum").any()
    return "≤ " * bool(unproved) + rounding.at_most(float(rows["ratio"].agg(of)))


def over_auto(rows: pd.DataFrame) -> pd.DataFrame:
    """The runs of ``paper``, each with its weight and time over those of ``auto``."""
    paper = rows[rows["method"] == "paper"]
    auto = rows.loc[rows["method"] == "auto", [*_SAME_RUN, "weight", "seconds", "status"]]
    both = paper.merge(auto, on=_SAME_RUN, suffixes=("", "_auto"), validate="1:1")
    return both.assign(over_auto=both["weight"] / both["weight_auto"])


def markers(studies: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """Each marker's text. A table has several lines, and a number within a sentence has one."""
    tables, by_k, geometry = studies["tables"], studies["by_k"], studies["geometry"]
    repairable = tables[tables["algorithm"].isin(_ON_THE_FACTOR)]
    duels = over_auto(studies["versus_auto"])
    tsplib = studies["tsplib"]
    return {
        "studies": _overview(studies),
        "median": ratio(tables, "median"),
        "repairs": _table(
            repairable,
            ["family"],
            {
                "runs that needed repair": lambda runs: _share(runs["repairs"] > 0),
                "mean ratio": ratio,
                "mean of those runs": lambda runs: ratio(runs[runs["repairs"] > 0]),
            },
        ),
        **{
            f"{method}-{of}": ratio(by_k[by_k["method"] == method], of)
            for method in ("algorithm1", "chan", "algorithm3")
            for of in ("mean", "max")
        },
        **{
            f"geometry-{method}": ratio(geometry[geometry["method"] == method])
            for method in ("algorithm1", "algorithm3")
        },
        "scaling": _scaling(studies["scaling"]),
        "tsplib": _tsplib(tsplib),
        "tsplib-max": ratio(tsplib, "max"),
        "backbones": _backbones(studies["backbones"]),
        "versus_auto": _versus_auto(duels),
        "auto-saving": f"{1 - (1 / duels['over_auto']).mean():.1%}",
        "bicriteria": _bicriteria(studies["bicriteria"]),
        "open_cases": _open_cases(studies["open_cases"]),
    }


def _table(rows: pd.DataFrame, labels: list[str], numbers: dict[str, Cell]) -> str:
    """A line for each value of the columns in ``labels``, in the order of the rows."""
    lines = [
        [*map(str, key), *(cell(runs) for cell in numbers.values())]
        for key, runs in rows.groupby(labels, sort=False)
    ]
    return pipe_table([*labels, *numbers], lines, numbers)


def _among(column: str, value: str, cell: Cell = ratio) -> Cell:
    return lambda runs: cell(runs[runs[column] == value])


def _worst(runs: pd.DataFrame) -> str:
    return ratio(runs, "max")


def _count(flags: pd.Series) -> str:
    return f"{flags.sum():,} of {len(flags):,}"


def _share(flags: pd.Series) -> str:
    return rounding.percent(float(flags.mean()))


def _proved(runs: pd.DataFrame) -> str:
    return _count(runs["reference_kind"] == "optimum")


def _with_problems(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows in the order of their requests, with those in words as ``problem``."""
    rows = rows.sort_values(["connectivity", "k", "degree", "n"], kind="stable")
    degrees = (", d = " + rows["degree"].astype("string")).fillna("")
    return rows.assign(problem=rows["k"].astype(str) + "-" + rows["connectivity"] + degrees)


def _with_names(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows in the order of their files' sizes, with each file's name as ``instance``."""
    names = rows["path"].str.extract(r"([^/]+)\.\w+$", expand=False)
    return rows.assign(instance=names).sort_values(["n", "instance"], kind="stable")


def _overview(studies: Mapping[str, pd.DataFrame]) -> str:
    lines = [
        [
            f"[{name}](../results/{name}/table.csv)",
            f"{len(rows):,}",
            " to ".join(f"{n:,}" for n in sorted({rows["n"].min(), rows["n"].max()})),
            *(f"{(rows['reference_kind'] == kind).sum():,}" for kind in KINDS),
        ]
        for name, rows in studies.items()
    ]
    numbers = ["runs", "n", *(f"against {kind}" for kind in KINDS.values())]
    return pipe_table(["study", *numbers], lines, numbers)


def _scaling(rows: pd.DataFrame) -> str:
    families = sorted(set(rows["family"]))
    means = {f"mean, `{family}`": _among("family", family) for family in families}
    return _table(rows.sort_values("n"), ["n"], {"optima proved": _proved, **means, "max": _worst})


def _tsplib(rows: pd.DataFrame) -> str:
    rows = _with_problems(rows)
    titles = rows.groupby("problem", sort=False)["algorithm"].first()
    columns = {
        f"{problem}: {METHODS[algorithm].title}": _among("problem", str(problem))
        for problem, algorithm in titles.items()
    }
    return _table(_with_names(rows), ["instance"], columns)


def _backbones(rows: pd.DataFrame) -> str:
    def least(runs: pd.DataFrame) -> str:
        run = runs.iloc[0]
        if run["reference_kind"] == "optimum":
            return f"{run['reference']:,.0f}"
        return f"≥ {run['reference'] // 1:,.0f}"

    rows = _with_names(_with_problems(rows[rows["reference"] != 0]))
    ratios = {f"`{method}`": _among("method", method) for method in ("paper", "auto")}
    return _table(rows, ["instance", "n", "problem"], {"least new km": least, **ratios})


def _versus_auto(duels: pd.DataFrame) -> str:
    def seconds(column: str) -> Cell:
        return lambda runs: f"{runs.loc[runs['n'] == largest, column].median():.2f}"

    def excess(runs: pd.DataFrame) -> str:
        return rounding.at_most(runs["over_auto"].mean())

    largest = duels["n"].max()
    duels = _with_problems(duels)
    return _table(
        duels.assign(algorithm=[METHODS[name].title for name in duels["algorithm"]]),
        ["problem", "algorithm"],
        {
            **{
                f"weight over `auto`, `{family}`": _among("family", family, excess)
                for family in sorted(set(duels["family"]))
            },
            "`auto` proved optimal": lambda runs: _count(runs["status_auto"] == "optimal"),
            f"seconds at n = {largest:,}": seconds("seconds"),
            "of `auto`": seconds("seconds_auto"),
        },
    )


def _bicriteria(rows: pd.DataFrame) -> str:
    rows = rows.assign(method="`" + rows["method"] + "`", limit=rows["max_degree"])
    return _table(
        rows.sort_values(["k", "method", "limit"]),
        ["k", "method", "limit"],
        {
            "mean ratio": ratio,
            "max": _worst,
            "runs that break the limit": lambda runs: _share(runs["violation"] > 0),
            "by at most": lambda runs: f"{runs['violation'].max():.0f}",
        },
    )


def _open_cases(rows: pd.DataFrame) -> str:
    return _table(
        rows.assign(method="`" + rows["method"] + "`").sort_values("method"),
        ["method"],
        {
            "found the optimum": lambda runs: _count(runs["ratio"] <= 1 + rounding.TOLERANCE),
            "proved it": lambda runs: _count(runs["status"] == "optimal"),
            "max ratio": _worst,
        },
    )
