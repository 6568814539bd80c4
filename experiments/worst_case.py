"""Run the studies worst_case and tight into results/worst_case. Arguments are Hydra overrides.

With ``worst_case.again=true`` the stored instances are solved again, and not searched for.
"""

import sys
from pathlib import Path

from kfactor.cli.main import main

FOLDER = Path(__file__).resolve().parents[1] / "results" / "worst_case"
STUDIES = {"worst_case": FOLDER, "tight": FOLDER / "tight"}

if __name__ == "__main__":
    if not any(argument.startswith("out=") for argument in sys.argv):
        for outdated in FOLDER.rglob("config*.yaml"):
            outdated.unlink()
    commands = (["sweep", f"study={name}", f"out={out}"] for name, out in STUDIES.items())
    sys.exit(max(main([*command, *sys.argv[1:]]) for command in commands))
