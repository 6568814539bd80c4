"""The docs' tables of worst cases and of slack, from the published studies."""

import json
from pathlib import Path

import pandas as pd

from kfactor.report import measure_slack, rounding
from kfactor.report.labels import problem_label
from kfactor.report.markdown import pipe_table
from kfactor.report.runs import PROBLEM, frame_rows, tidy
from kfactor.report.slack import STEPS
from kfactor.report.theorems import THEOREMS, algorithm_title

WORST = "worst found"


def load_records(file: Path) -> pd.DataFrame:
    """The records of the search and of the families beside it, with the columns of a sweep's rows.

    ``generator`` is the family that makes a record's instance, and ``file`` a path if none does.
    """
    tables = []
    for path in (file, *file.parent.glob(f"tight/{file.name}")):
        table = pd.read_csv(path)
        files = [path.parent / name if isinstance(name, str) else None for name in table["file"]]
        tables.append(table.assign(file=files))
    records = pd.concat(tables, ignore_index=True)
    return records.assign(
        generator=records.get("family"), family=WORST, status="feasible", reference_kind="optimum"
    )


def ratio_text(ratio: float, proved: bool) -> str:
    """Rounded down, and marked if the optimum may be lighter than the graph that it is against."""
    return "≥ " * (not proved) + rounding.at_least(ratio)


def family_table(records: pd.DataFrame) -> str:
    """Each record that a generator makes, and the call that makes it."""
    rows = []
    for record in frame_rows(tidy(records[records["generator"].notna()])):
        given = {key: value for key, value in json.loads(record.parameters).items() if value}
        call = ", ".join([f'"{record.generator}", {record.n}', *(f"{k}={given[k]}" for k in given)])
        choice = ", costliest" * (record.choice == "costliest")
        rows.append(
            [
                *(algorithm_title(THEOREMS[record.theorem]) + choice, problem_label(record)),
                *(f"`{call}`", ratio_text(record.ratio, pd.notna(record.optimum))),
                rounding.bound(record.guarantee),
            ]
        )
    columns = "algorithm", "problem", "arguments of `generate`", "ratio", "proven"
    return pipe_table(columns, rows, columns[3:])


def with_worst(rows: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """The sweep's rows, and for each of its requests the worst record under the default choice."""
    keys, runs = [*PROBLEM, "method", "choice"], tidy(rows)
    highest = tidy(records).sort_values("ratio").drop_duplicates(keys, keep="last")
    beside = highest.merge(runs[keys].drop_duplicates())
    # The two studies may be of different versions, and no mean pools them.
    stamp = {name: runs[name].iloc[0] for name in ("code_version", "solver_versions")}
    return pd.concat([runs, beside.assign(**stamp)], ignore_index=True)


def slack_table(rows: pd.DataFrame) -> str:
    """Each inequality's mean over all random families, its worst case, and its limit."""
    slack = measure_slack(rows.assign(family=rows["family"].where(rows["family"] == WORST, "")))
    lines = []
    for (algorithm, problem), own in slack.groupby(["algorithm", "problem"]):
        cells = [str(algorithm), str(problem)]
        for step in STEPS:
            terms = own[own["step"] == step]
            random, worst = (terms[(terms["family"] == WORST) == is_it] for is_it in (False, True))
            figures = [f"{x['value'].iloc[0]:.2f}" if len(x) else "–" for x in (random, worst)]
            first = (random if len(random) else worst).iloc[0]
            cells.append(f"{first['term']} {' / '.join(figures)} / {first['limit']:.2f}")
        lines.append(cells)
    heads = [f"{step}: random / worst / limit" for step in STEPS]
    return pipe_table(("algorithm", "problem", *heads), lines)
