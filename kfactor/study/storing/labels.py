"""Labels such as ``uniform(dimension=3)``: a name and its parameters, as a row stores them."""

import ast
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from kfactor.files import read
from kfactor.instances.generators import FAMILIES
from kfactor.study.storing.records import FILES


def label_of(name: str, parameters: Mapping[str, Any]) -> str:
    """The label from which ``name_of`` and ``parameters_of`` give these back."""
    listed = ", ".join(f"{key}={parameters[key]!r}" for key in sorted(parameters))
    return f"{name}({listed})" if parameters else name


def name_of(label: str) -> str:
    """The label without its parameters."""
    return label.partition("(")[0]


def parameters_of(label: str) -> dict[str, Any]:
    """The parameters in the label, as new objects."""
    if "(" not in label:
        return {}
    call = ast.parse("f" + label[len(name_of(label)) :], mode="eval").body
    keywords = call.keywords if isinstance(call, ast.Call) else []
    return {str(k.arg): ast.literal_eval(_Floats().visit(k.value)) for k in keywords}


def defaults_of(function: Callable[..., Any], *offered: str) -> dict[str, Any]:
    """The defaults of the function's parameters, but for those that a sweep offers to fill."""
    arguments = inspect.signature(function).parameters
    return {
        key: argument.default
        for key, argument in arguments.items()
        if argument.default is not argument.empty and key not in offered
    }


def family_defaults(name: str) -> dict[str, Any]:
    """The parameters of one of our families with their defaults. Any other name has none."""
    if name == FILES:
        return defaults_of(read)
    return defaults_of(FAMILIES[name], "degree") if name in FAMILIES else {}


class _Floats(ast.NodeTransformer):
    """``repr`` writes inf and nan as names, which ``literal_eval`` does not read."""

    def visit_Name(self, node: ast.Name) -> ast.Constant:
        return ast.Constant(float(node.id))
