"""How and where a plan is run."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    """How to run a plan. Nothing here changes a row.

    Attributes:
        scheduler: a Dask scheduler's address, or None for ``workers`` processes here.
        retry: run the stored time-outs and errors again.
        module_folders: where the user's modules and programs are.
        reuse_optima: take the optima that other versions have proved for the same problems.
    """

    out: Path
    workers: int = 1
    scheduler: str | None = None
    retry: bool = False
    module_folders: tuple[str, ...] = ()
    reuse_optima: bool = False
