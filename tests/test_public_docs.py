"""What is said of the public interface is held against the interface itself."""

import inspect
import re

import pytest
import yaml

import kfactor
from kfactor import report
from kfactor.report import network
from tests.support import ROOT

RAISE_NOTHING = {
    *("Problem", "Problem.copy_bounds", "Problem.costs", "Problem.added", "Problem.added_weight"),
    *("Repair", "Solution.before_repair", "Solution.to_networkx", "draw_repairs"),
}


def public():
    found = {name: getattr(home, name) for home in (kfactor, report) for name in home.__all__}
    found |= {name: getattr(network, name) for name in ("draw_network", "draw_repairs")}
    for name, owner in [pair for pair in found.items() if inspect.isclass(pair[1])]:
        members = (member for member in vars(owner) if not member.startswith("_"))
        fields = getattr(owner, "__dataclass_fields__", {})
        found |= {f"{name}.{m}": getattr(owner, m) for m in members if m not in fields}
    return found


def faults(name, thing):
    """A property needs a sentence. All else needs its arguments, its errors and an example."""
    text = inspect.cleandoc(thing.__doc__ or "")
    if not callable(thing):
        return [] if text else ["no docstring"]
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    takes_message_only = is_error and "__init__" not in vars(thing)
    taken = set() if takes_message_only else set(inspect.signature(thing).parameters) - {"self"}
    section = "".join(re.findall(r"^(?:Args|Attributes):\n((?:(?: .*)?\n)*)", text + "\n", re.M))
    explained = ", ".join(re.findall(r"^    (\w[\w, ]*): \S", section, re.M)).split(", ")
    found = [f"{argument} is not explained" for argument in sorted(taken - set(explained))]
    found += [f"{word} is no argument" for word in explained if word and word not in taken]
    if not is_error and ("\nRaises:\n" in text) == (name in RAISE_NOTHING):
        found.append("what it raises is not said")
    return found + ["no example"] * (">>> " not in text and "\nExample::\n" not in text)


@pytest.mark.parametrize(("name", "thing"), public().items(), ids=list(public()))
def test_a_public_docstring(name, thing):
    assert not faults(name, thing)


def test_each_kind_of_omission_is_noticed():
    def function(kept, new):
        """Does something.

        Args:
            kept, old: two arguments.
        """

    assert faults("function", function) == [
        *("new is not explained", "old is no argument", "what it raises is not said", "no example")
    ]


def test_the_citation_has_the_packages_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == kfactor.__version__
