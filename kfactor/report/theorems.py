"""The table of guarantees, as the docs and the reports show it."""

from kfactor.guarantees import Theorem
from kfactor.methods.registry import METHODS, TABLE
from kfactor.report.markdown import pipe_table

COLUMNS = ("problem", "condition", "algorithm", "method", "proven ratio", "source")
THEOREMS = {row.key: row for row in TABLE}


def caveat() -> str:
    """What the table of guarantees takes for granted."""
    general = "; ".join(
        dict.fromkeys(f"{algorithm_title(row)} ({row.problem})" for row in TABLE if not row.metric)
    )
    exception = f" These need neither: {general}." if general else ""
    return (
        "A ratio is against the optimum of its own problem. It needs metric weights, and that no "
        f"link is kept or barred.{exception} d is the minimum degree, and for ranges the least "
        "lower limit. Tables, theorems and sections are those of Manthey and Waanders, "
        "Approximation Algorithms for k-Connected Graph Factors (WAOA 2015)."
    )


def guarantee_table() -> str:
    """Which ratio is proved where, as a Markdown table."""
    rows = [[*cells[:3], f"`{cells[3]}`", *cells[4:]] for cells in guarantee_rows()]
    return pipe_table(COLUMNS, rows)


def guarantee_rows() -> list[list[str]]:
    """The cells under ``COLUMNS``, as plain text."""
    return [
        [row.problem, row.condition, algorithm_title(row), row.algorithm, row.promise, row.source]
        for row in TABLE
    ]


def algorithm_title(row: Theorem) -> str:
    """The name under which the row's algorithm is published."""
    return METHODS[row.algorithm].title
