"""Run the published sweeps into results/, and then rewrite the docs' figures and numbers.

    python experiments/studies.py data=FOLDER workers=2
    python experiments/studies.py only=[by_k,geometry] out=mydir sweep.seeds=2

A study resumes. Its folder is emptied first if another version of kfactor or another config wrote
it. data= has data/tsplib and data/networks, as docs/results.md says. The keys under sweep. change
every study. With out= or only=, the docs stay as they are.
"""

import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kfactor import InputError
from kfactor.study.planning.values import check_known
from publishing.sweeps import STUDIES, files_of, run

_HERE = Path(__file__).resolve().parent


@dataclass
class Config:
    """Which studies run, on which files, and where to."""

    data: Path | None = None
    workers: int = 1
    only: list[str] = field(default_factory=list)
    out: Path | None = None
    sweep: dict[str, Any] = field(default_factory=dict)


def main(config: Config) -> int:
    """Check what can be checked at once, run the studies, and return the exit code."""
    if config.sweep and config.out is None:
        raise InputError("a changed study is not the published one: add out=FOLDER")
    for study in (studies := config.only or STUDIES):
        check_known(study, STUDIES, "study")
        files_of(study, config.data)
    results = config.out or _HERE.parent / "results"
    for study in studies:
        print(f"{study}:", file=sys.stderr)
        start = time.monotonic()
        run(study, results / study, config.data, config.workers, config.sweep)
        print(f"{study} took {time.monotonic() - start:.0f} s\n", file=sys.stderr)
    if config.only or config.out:
        return 0
    return subprocess.run([sys.executable, _HERE / "headline.py"], check=False).returncode


if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(__doc__)
        sys.exit()
    try:
        given = OmegaConf.merge(OmegaConf.structured(Config), OmegaConf.from_cli())
        sys.exit(main(cast(Config, OmegaConf.to_object(given))))
    except (InputError, OSError, OmegaConfBaseException) as error:
        sys.exit(f"studies: {error}")
    except KeyboardInterrupt:
        sys.exit("studies: interrupted. The same command resumes")
