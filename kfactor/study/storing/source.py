"""What a Python file does, apart from its comments, its docstrings and its layout."""

import ast
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

_HASH_LENGTH = 8


@dataclass(frozen=True)
class Code:
    """The meaning of one file.

    Attributes:
        imports: each module that it may import, with leading dots if relative. For
            ``from a import b`` there are both ``a`` and ``a.b``.
        words: the names and attributes that it uses.
    """

    digest: bytes
    imports: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()


def code_of(path: Path) -> Code:
    """The file as it is now. One that is not Python counts byte by byte."""
    content = path.read_bytes()
    return _parsed(content) if path.suffix == ".py" else Code(hashlib.sha256(content).digest())


def source_hash(paths: Iterable[Path]) -> str:
    """A hash of these files that is the same in every checkout."""
    return short_hash(b"".join(code_of(path).digest for path in paths))


def short_hash(content: bytes) -> str:
    """The form in which rows show a version."""
    return hashlib.sha256(content).hexdigest()[:_HASH_LENGTH]


def reached(files: Iterable[Path], imports: Callable[[Path], Iterable[Path]]) -> list[Path]:
    """The files and all that they import. ``imports`` gives the files that one file imports."""
    found = list(dict.fromkeys(files))
    known = set(found)
    for file in found:  # it grows
        found += [path for path in dict.fromkeys(imports(file)) if path not in known]
        known.update(found[len(known) :])
    return found


def module_files(root: Path, name: str) -> list[Path]:
    """The files below this folder that importing the dotted name runs."""
    found = []
    for part in name.split("."):
        root /= part
        found += [p for p in (root / "__init__.py", root.with_name(f"{part}.py")) if p.is_file()]
    return found


@lru_cache(maxsize=1024)
def _parsed(content: bytes) -> Code:
    try:
        waiting: list[object] = [ast.parse(content)]
    except (SyntaxError, ValueError):
        return Code(hashlib.sha256(content).digest())
    tokens, imports, words = [], set[str](), set[str]()
    while waiting:
        node = waiting.pop()
        if isinstance(node, list):
            items = [item for item in node if not _is_text(item)]
            tokens.append(str(len(items)))
            waiting += items
        elif isinstance(node, ast.Constant):
            tokens.append(ascii(node.value))
        elif isinstance(node, ast.AST):
            tokens.append(type(node).__name__)
            for name in node._fields:  # without the empty ones, which newer Pythons add to
                if (value := getattr(node, name, None)) is not None and value != []:
                    waiting += value, name
            if isinstance(node, ast.Name | ast.Attribute):
                words.add(node.id if isinstance(node, ast.Name) else node.attr)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                imports.update(_imported(node))
                words.update(alias.name for alias in node.names)
        else:
            tokens.append(str(node))
    digest = hashlib.sha256("\0".join(tokens).encode()).digest()
    return Code(digest, frozenset(imports), frozenset(words))


def _is_text(node: object) -> bool:
    if not isinstance(node, ast.Expr):
        return False
    return isinstance(node.value, ast.Constant) and isinstance(node.value.value, str)


def _imported(node: ast.Import | ast.ImportFrom) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    dots, module = "." * node.level, [node.module] if node.module else []
    names = [module, *([*module, alias.name] for alias in node.names)]
    return [dots + ".".join(parts) for parts in names if parts]
