"""Run conf/study/slack.yaml into results/slack. Arguments are Hydra overrides."""

import sys
from pathlib import Path

from kfactor.cli.main import main

if __name__ == "__main__":
    out = Path(__file__).resolve().parents[1] / "results" / "slack"
    sys.exit(main(["sweep", "study=slack", f"out={out}", *sys.argv[1:]]))
