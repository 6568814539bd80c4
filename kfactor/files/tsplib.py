"""TSPLIB95 files (Reinelt 1991): every symmetric weight type and matrix format."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from kfactor.arrays import NO_EDGES, Edges, Floats, Ints, as_edges
from kfactor.files.file import File
from kfactor.instances import space as spaces
from kfactor.instances.instance import Instance, instance_of
from kfactor.instances.space import Space
from kfactor.tables.network import Link, Network, Node
from kfactor.tables.numbers import LARGEST
from kfactor.tables.source import Source, option
from kfactor.tables.weights import SYMMETRIZE, check_matrix_size, matrix_sites

_TYPES = {  # the kind of space, the number of coordinates, and the norm before rounding
    "EUC_2D": (spaces.EUC, 2, 2),
    "EXACT_2D": (spaces.NORM_2, 2, 2),
    "EXACT_3D": (spaces.NORM_2, 3, 2),
    "EUC_3D": (spaces.EUC, 3, 2),
    "CEIL_2D": (spaces.CEIL, 2, 2),
    "ATT": (spaces.ATT, 2, 2),
    "MAN_2D": (spaces.MAN, 2, 1),
    "MAN_3D": (spaces.MAN, 3, 1),
    "MAX_2D": (spaces.MAX, 2, np.inf),
    "MAX_3D": (spaces.MAX, 3, np.inf),
    "GEO": (spaces.GEO, 2, 2),
}
_TRIANGLES = {  # whether the numbers fill the upper triangle row by row, and the diagonal too
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}
_SECTIONS = tuple(
    f"{name}_SECTION" for name in ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "FIXED_EDGES")
)
_HEADERS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_DATA_FORMAT"),
)
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*([:=]?)\s*(.*)")
_PI = 3.141592  # TSPLIB's own, on which its published optima rest


@dataclass
class _Part:
    """A keyword's line, the text after it, and the numbered lines of a section."""

    line: int
    value: str
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def word(self) -> str:
        """The value without a remark after it."""
        return re.split(r"[\s(]", self.value)[0].upper()


def sniff(file: File) -> bool:
    """Whether the text has a section that only TSPLIB has."""
    return "_SECTION" in file.text.upper() and bool(
        re.search(r"^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION\b", file.text, re.I | re.M)
    )


def sniff_tour(file: File) -> bool:
    """Whether the text lists a tour, and no instance."""
    return bool(re.search(r"(?im)^\s*TOUR_SECTION\b", file.head)) and not sniff(file)


def read(file: File) -> Instance:
    """The instance, labelled by the file's node numbers."""
    parts = _parts(file)
    _refuse_other_problems(file, parts)
    for name in ("kind", "decimal"):
        if value := getattr(file, name):
            file.warn(f"{option(**{name: value})} has no effect on a TSPLIB file")
    instance = _instance(file, parts)
    return replace(instance, fixed_edges=_fixed_edges(file, parts, instance))


def _instance(source: Source, parts: dict[str, _Part]) -> Instance:
    dimension = _needed(source, parts, "DIMENSION")
    if not re.fullmatch(r"[0-9]{1,15}", dimension.word) or int(dimension.word) < 2:
        cause = f"DIMENSION must be a whole number of at least 2, not {dimension.value!r}"
        raise source.error(cause, dimension.line)
    n, weight_type = int(dimension.word), _needed(source, parts, "EDGE_WEIGHT_TYPE")
    if weight_type.word == "EXPLICIT":
        return _explicit(source, parts, n)
    if weight_type.word not in _TYPES:
        raise source.error(
            f"EDGE_WEIGHT_TYPE {weight_type.value} is not supported: give the weights as "
            f"EXPLICIT, or use one of {', '.join(_TYPES)}",
            weight_type.line,
        )
    if matrix := parts.get("EDGE_WEIGHT_SECTION"):
        cause = f"an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {weight_type.word}"
        raise source.error(cause, matrix.line)
    kind, axes, norm = _TYPES[weight_type.word]
    ids, points = _nodes(source, _needed(source, parts, "NODE_COORD_SECTION"), n, axes)
    if kind == spaces.GEO:
        return _geographic(source, ids, points)
    if source.unrounded or kind == spaces.NORM_2:
        scaled = points / np.sqrt(10) if kind == spaces.ATT else points
        instance = Instance.from_points(scaled, norm=norm, labels=ids.tolist())
        return replace(instance, coordinates=points[:, :2])
    if kind not in (spaces.CEIL, spaces.ATT):
        _warn_of_vanishing_weights(source, points, norm)
    return Instance(Space(kind, points), tuple(ids.tolist()), coordinates=points[:, :2])


def read_tour(source: File) -> Network:
    """The cycle that a TOUR_SECTION lists."""
    section = _needed(source, _parts(source), "TOUR_SECTION")
    ends = [Node(f"{stop:.15g}", {}, line) for line, stop in _node_numbers(source, section)]
    links = [Link(u.key, v.key, {}, u.line) for u, v in zip(ends, ends[1:] + ends[:1], strict=True)]
    return Network.of(source, list({end.key: end for end in ends}.values()), links)


def _fixed_edges(source: Source, parts: dict[str, _Part], instance: Instance) -> Edges:
    """The pairs that every network must have."""
    if not (section := parts.get("FIXED_EDGES_SECTION")):
        return NO_EDGES
    ends = _node_numbers(source, section)
    position = {label: v for v, label in enumerate(instance.labels)}
    for line, end in ends:
        if end not in position:
            raise source.error(f"a fixed edge ends at {end:g}, which is no node's number", line)
    if len(ends) % 2:
        raise source.error("a fixed edge needs two ends, and the last lacks one", ends[-1][0])
    edges = as_edges([position[end] for _, end in ends])
    if (loops := np.flatnonzero(edges[:, 0] == edges[:, 1])).size:
        raise source.error("a fixed edge joins a node to itself", ends[2 * loops[0]][0])
    return edges


def _node_numbers(source: Source, section: _Part) -> list[tuple[int, float]]:
    """Each number of a list that ends in -1, with its line."""
    numbers = [(line, x) for line, row in section.rows for x in _numbers(source, line, row)]
    while numbers and numbers[-1][1] == -1:
        numbers.pop()
    return numbers


def _parts(source: File) -> dict[str, _Part]:
    parts: dict[str, _Part] = {}
    section, ended = None, False
    for number, raw in enumerate(source.text.split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        if ended:
            source.warn("the text after EOF is not read", number)
            break
        match = _KEYWORD.fullmatch(line)
        key, colon, value = (match[1].upper(), match[2], match[3]) if match else ("", "", "")
        if key == "EOF":
            ended = True
        elif key in _HEADERS or key.endswith("_SECTION") or colon:
            part = _Part(number, value)
            section = part if key.endswith("_SECTION") else None
            repeated = key in parts and (section or parts[key].word != part.word)
            if repeated and key not in ("COMMENT", "NAME"):
                raise source.error(f"{key} was already given on line {parts[key].line}", number)
            parts[key] = part
            if section and value:
                section.rows.append((number, value))
        elif section:
            section.rows.append((number, line))
        else:
            raise source.error(f"expected 'KEYWORD: value' or a section, not {line!r:.60}", number)
    return parts


def _refuse_other_problems(source: Source, parts: dict[str, _Part]) -> None:
    solved = ("TSP", "STSP", "ATSP") if source.symmetrize else ("TSP", "STSP")
    if (problem := parts.get("TYPE")) and problem.word not in solved:
        cause = {
            "ATSP": "has asymmetric weights, and kfactor's edges have no direction. " + SYMMETRIZE,
            "TOUR": "is a tour, and holds no weights: give the .tsp file",
        }.get(problem.word, "is not supported: only TYPE TSP is")
        raise source.error(f"TYPE {problem.word} {cause}", problem.line)
    for key, part in parts.items():
        if key.endswith("_SECTION") and key not in _SECTIONS:
            raise source.error(
                f"{key} is not supported, and ignoring it would solve another problem: "
                "delete the section to solve without it",
                part.line,
            )
        if key not in _SECTIONS + _HEADERS:
            source.warn(f"the unknown keyword {key} is not used", part.line)


def _needed(source: Source, parts: dict[str, _Part], key: str) -> _Part:
    if key not in parts:
        raise source.error(f"a TSPLIB file needs {key}, and this one has none")
    return parts[key]


def _numbers(source: Source, line: int, text: str) -> list[float]:
    numbers = []
    for word in text.split():
        try:
            number = float(word)
        except ValueError:
            number = np.nan
        if not abs(number) <= LARGEST:
            hint = " (TSPLIB has decimal points, and spaces between numbers)" * ("," in word)
            raise source.error(f"{word!r:.40} is not a finite number{hint}", line)
        numbers.append(number)
    return numbers


def _nodes(source: Source, section: _Part, n: int, axes: int) -> tuple[Ints, Floats]:
    """The node numbers in ascending order, and their coordinates."""
    rows, seen = [], dict[float, int]()
    for line, text in section.rows:
        row = _numbers(source, line, text)
        if len(row) != 1 + axes or not row[0].is_integer() or abs(row[0]) > 2**53:
            cause = f"expected a node's number and {axes} coordinates, not {text!r:.60}"
            raise source.error(cause, line)
        if seen.setdefault(row[0], line) != line:
            raise source.error(f"node {row[0]:.0f} was already given on line {seen[row[0]]}", line)
        rows.append(row)
    if len(rows) != n:
        raise source.error(
            f"DIMENSION is {n}, but this section has {len(rows)} nodes", section.line
        )
    table = np.array(sorted(rows))
    return table[:, 0].astype(np.int64), np.ascontiguousarray(table[:, 1:])


def _geographic(source: Source, ids: Ints, points: Floats) -> Instance:
    """The coordinates are DDD.MM: degrees, and minutes after the point."""
    whole = np.trunc(points)
    degrees = whole + 5.0 * (points - whole) / 3.0
    latitude, longitude = (_PI * degrees / 180.0).T
    vectors = spaces.unit_vectors(latitude, longitude)
    if source.unrounded:
        space = Space(spaces.GREAT_CIRCLE, vectors)
    else:
        space = Space(spaces.GEO, np.column_stack((vectors, latitude, longitude)))
    if (wrong := np.flatnonzero(np.abs(whole[:, 0]) > 90)).size:
        source.warn(f"node {ids[wrong[0]]} lies beyond the pole: GEO gives the latitude first")
    return Instance(space, tuple(ids.tolist()), "", degrees[:, ::-1], geographic=not wrong.size)


def _explicit(source: Source, parts: dict[str, _Part], n: int) -> Instance:
    layout = _needed(source, parts, "EDGE_WEIGHT_FORMAT")
    section = _needed(source, parts, "EDGE_WEIGHT_SECTION")
    full = layout.word == "FULL_MATRIX"
    if not full and layout.word not in _TRIANGLES:
        known = ", ".join(("FULL_MATRIX", *_TRIANGLES))
        raise source.error(f"EDGE_WEIGHT_FORMAT {layout.value} is none of {known}", layout.line)
    if source.unrounded:
        raise source.error(
            f"{option(unrounded=True)} needs coordinates, but the weights are EXPLICIT"
        )
    check_matrix_size(source, n)
    upper, diagonal = _TRIANGLES.get(layout.word, (True, True))
    rows = [np.array(_numbers(source, line, text)) for line, text in section.rows]
    ends = np.cumsum([0, *map(len, rows)])
    if ends[-1] != (expected := n * n if full else n * (n - 1) // 2 + n * diagonal):
        cause = f"{layout.word} with DIMENSION {n} takes {expected} weights, not {ends[-1]}"
        raise source.error(cause, section.line)
    given = np.tri(n, k=n if full else diagonal - 1, dtype=bool)
    given = given.T if upper else given
    weights = np.full((n, n), np.nan)
    weights[given] = np.concatenate(rows)
    np.fill_diagonal(weights, 0)  # files mark it with 0, 9999 or worse, and it is never a weight

    def line_of(u: int, v: int) -> int:
        index = np.count_nonzero(given.ravel()[: u * n + v])
        return section.rows[int(np.searchsorted(ends, index, side="right")) - 1][0]

    instance = instance_of(source, matrix_sites(source, weights, range(1, n + 1), line_of))
    if display := parts.get("DISPLAY_DATA_SECTION") or parts.get("NODE_COORD_SECTION"):
        solid = bool(display.rows) and len(display.rows[0][1].split()) == 4
        return replace(instance, coordinates=_nodes(source, display, n, 2 + solid)[1][:, :2])
    return instance


def _warn_of_vanishing_weights(source: Source, points: Floats, norm: float) -> None:
    from scipy.spatial import KDTree

    distinct = np.unique(points, axis=0)
    nearest = KDTree(distinct).query(distinct, k=2, p=norm)[0][:, 1]
    if count := np.count_nonzero(nearest < 0.5):
        source.warn(
            f"{count} of the {len(points)} points are so close to a different one that the weight "
            f"rounds to 0: {option(unrounded=True)} keeps the true distances"
        )
