"""The constraints files against pyproject.toml."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.support import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = PYPROJECT["project"]
EXTRAS = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
OLDEST_PYTHON = {"python_version": PROJECT["requires-python"].removeprefix(">=")}


def specifiers(lines):
    """What these requirements ask of each package, on the oldest Python."""
    requirements = [Requirement(line) for line in lines if line and not line.startswith("#")]
    return {
        canonicalize_name(each.name): each.specifier
        for each in requirements
        if each.name != "kfactor" and (not each.marker or each.marker.evaluate(OLDEST_PYTHON))
    }


def versions(lines, operator):
    return {
        name: Version(clause.version)
        for name, specifier in specifiers(lines).items()
        for clause in specifier
        if clause.operator == operator
    }


def pinned(file):
    return versions((ROOT / file).read_text(encoding="utf-8").splitlines(), "==")


def test_the_lowest_versions_that_are_tested_are_the_lowest_that_are_allowed():
    allowed = versions(
        [*PROJECT["dependencies"], *EXTRAS, *PYPROJECT["build-system"]["requires"]], ">="
    )
    assert pinned("constraints-lowest.txt") == allowed
    assert set(specifiers(PROJECT["dependencies"])) <= set(allowed), "one has no lower pin"


def test_every_dependency_has_a_usual_version_that_is_allowed():
    usual = pinned("constraints.txt")
    for name, specifier in specifiers([*PROJECT["dependencies"], *EXTRAS]).items():
        assert usual[name] in specifier, name
