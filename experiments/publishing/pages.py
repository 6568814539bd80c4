"""Write the published sweeps' figures, and their numbers into the pages that have markers."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from kfactor import InputError, load_results
from kfactor.report import findings
from kfactor.report.runs import SOLVED, tidy, versions
from publishing.figures import write_figures
from publishing.numbers import markers
from publishing.sweeps import STUDIES

_MARKED = re.compile(r"<!-- ([\w-]+) -->.*?<!-- /\1 -->", re.DOTALL)


def load_studies(results: Path) -> dict[str, pd.DataFrame]:
    """Each study's rows, or an InputError if they are not fit to be published."""
    studies = {study: load_results(results / study) for study in STUDIES}
    for study, rows in studies.items():
        runs = tidy(rows)
        if len(versions(runs)) > 1:
            raise InputError(f"{study} holds rows of several versions: run it afresh")
        if broken := findings.violations(runs):
            raise InputError(f"a proven claim is broken, so nothing is published: {broken[0]}")
        if len(failed := rows[~rows["status"].isin(SOLVED)]):
            raise InputError(f"{study} has a run without a graph: {failed['reason'].iloc[0]}")
    return studies


def with_numbers(page: str, texts: Mapping[str, str]) -> str:
    """The page with each text between its markers. Other markers stay as they are."""

    def fill(found: re.Match[str]) -> str:
        if (name := found[1]) not in texts:
            return found[0]
        gap = "\n" * ("\n" in texts[name])
        return f"<!-- {name} -->{gap}{texts[name]}{gap}<!-- /{name} -->"

    return _MARKED.sub(fill, page)


def publish_studies(results: Path, pages: Sequence[Path]) -> None:
    """Write the figures into ``results``/figures, and fill the pages."""
    studies = load_studies(results)
    texts = markers(studies)
    write_figures(studies, results / "figures")
    for page in pages:
        page.write_text(with_numbers(page.read_text(encoding="utf-8"), texts), encoding="utf-8")
