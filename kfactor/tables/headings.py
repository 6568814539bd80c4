"""Which column has which role: as the user names it, as the format says, or by its heading."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from kfactor.errors import some
from kfactor.tables.numbers import is_number
from kfactor.tables.source import COLUMN_OPTIONS, Source, option


def _set(text: str) -> set[str]:
    return set(text.split(", "))


_WORDS = {  # a heading has the role if it is one of these, or failing that, has one among its words
    "latitude": _set("lat, latitude, latitud, latitudine, breite, breitengrad"),
    "longitude": _set("lon, long, lng, longitude, longitud, longitudine, länge, längengrad"),
    "x": _set("x, xcoord, easting"),
    "y": _set("y, ycoord, northing"),
    "source": _set("source, from, src, origin"),
    "target": _set("target, to, dst, dest, destination"),
    "weight": _set("weight, distance, dist, length, cost, km, miles"),
    "name": _set("name, label"),
    "id": _set("id, osmid, fid, objectid"),
}
_SITES = _set("node, vertex, site, city, id")
_WHOLE = {  # these count only as a whole heading
    "source": _set("u, i, start"),
    "target": _set("v, j, end"),
    "weight": {"w"},
    "degree": _set("degree, degrees, node degree, vertex degree, required degree"),
    **{
        f"{end}_degree": {
            heading
            for word in (end, f"{end}imum")
            for degree in ("degree", "degrees", "deg")
            for heading in (f"{word} {degree}", f"{word}{degree}", f"{degree} {word}")
        }
        for end in ("min", "max")
    },
    "id": _SITES | _set("no, nr, number, index, bus"),
    "site": _SITES | _set("town, place, location, station, airport, code, iata"),
    "unit": _set("unit, units"),
    "crs": _set("crs, srs, srid, epsg, epsg code"),
}
_MARKED = "{0}0 {0}1, {0}1 {0}2, {0}a {0}b, {0}a {0}z"
_PLACES = "bus station airport router town location end var level"
# Pairs of headings, without spaces. The weak ones count only in a table without coordinates.
_ENDS = ", ".join(map(_MARKED.format, sorted(_SITES)))
_WEAK_ENDS = ", ".join(
    (
        *map(_MARKED.format, _PLACES.split()),
        *map("start{0} end{0}".format, sorted(_SITES)),
        "tail head, von nach, van naar, origen destino, fbus tbus, aend bend, aend zend",
        "inputid targetid, infid nearfid",
    )
)
_PAIRS = {"places": ("latitude", "longitude"), "points": ("x", "y"), "edges": ("source", "target")}
AXES = ("latitude", "longitude", "x", "y")
DEGREE_ROLES = ("degree", "min_degree", "max_degree")
DEGREE_WORDS = _set("dd, deg, degs, degree, degrees, degrés, grad, gradi, grados, wgs84")
SIDE_WORDS = _set("hem, hemi, hemisphere, dir, direction, ref, sign, ns, ew")


@dataclass(frozen=True)
class Header:
    """A table's titles as the file spells them, and the roles that its format gives to columns."""

    source: Source
    titles: Sequence[str]
    line: int = 0
    given: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def headings(self) -> list[str]:
        """The titles in lower case, without units and punctuation."""
        return [plain(title) for title in self.titles]

    def words(self, column: int) -> list[str]:
        """The words of a title, its units included."""
        return _words(self.titles[column])

    def is_in_degrees(self, column: int) -> bool:
        """Whether the title has degrees for a unit."""
        return "°" in self.titles[column] or bool(DEGREE_WORDS.intersection(self.words(column)))

    @cached_property
    def kinds(self) -> list[str]:
        """What the table can be: places, points, edges, or several of them."""
        for known in (self._named, self.given):
            kinds = [k for k, pair in _PAIRS.items() if any(known.get(r, -1) >= 0 for r in pair)]
            if kinds:
                return kinds
        if sum(not is_number(title) for title in self.titles) < 2:  # a row of a wide matrix
            return []
        found = {kind: [self.candidates(role) for role in pair] for kind, pair in _PAIRS.items()}
        kinds = [kind for kind, (one, other) in found.items() if one and other and one != other]
        # An edge list may have the coordinates of both ends.
        return [k for k in kinds if k == "edges" or "edges" not in kinds or len(found[k][0]) == 1]

    @property
    def is_located(self) -> bool:
        """Whether the table has coordinates."""
        return "places" in self.kinds or "points" in self.kinds

    def candidates(self, role: str) -> list[int]:
        """The columns that suit the role best."""
        if (known := self._named.get(role, self.given.get(role))) is not None:
            return [known] if known >= 0 else []
        if role == "weight" and (plainly := self.find("weight")) is not None:
            return [plainly]
        words = _WORDS.get(role, set())
        free = {j: h for j, h in enumerate(self.headings) if j not in self._named.values()}
        found = [j for j, h in free.items() if h in words or h in _WHOLE.get(role, ())]
        if role in _PAIRS["edges"]:
            found = found or self._paired_ends[role == "target" :][:1]
            free = {j: h for j, h in free.items() if not _is_coordinate(h)}
        found = found or [j for j, heading in free.items() if words.intersection(heading.split())]
        if role in _PAIRS["places"] and len(found) > 1:  # beside its minutes, or its hemisphere
            found = [j for j in found if not SIDE_WORDS.intersection(self.words(j))] or found
            found = [j for j in found if self.is_in_degrees(j) or "d" in self.words(j)] or found
        if role == "weight":  # cost_per_km is a rate
            found = [j for j in found if "per" not in self.words(j)] or found
        return found

    def having(self, *roles: str) -> set[int]:
        """The columns that suit any of these roles."""
        return {j for role in roles for j in self.candidates(role)}

    def column(self, role: str) -> int | None:
        """The one column for the role, if there is any. It is noted as used."""
        self.check_named(role)
        if len(found := self.candidates(role)) > 1:
            example = option(**{COLUMN_OPTIONS[role]: self.key(found[0])})
            raise self.source.error(
                f"the columns {self.listed(found)} can each be the {role}: name one, as in "
                f"{example}",
                self.line,
            )
        return self.use(role, found[0]) if found else None

    def check_named(self, *roles: str) -> None:
        """Refuse the table if it lacks a column that the user has named for one of these roles."""
        for role in roles:
            if self.is_named(role) and role not in self._named:
                raise self.source.error(
                    f"expected one column or attribute called {self.source.named[role]!r}, but "
                    f"found {self.listed(range(len(self.titles))) or 'none'}",
                    self.line,
                )

    def needed(self, role: str) -> int:
        """The one column for the role, or an InputError that asks for it."""
        if (column := self.column(role)) is None:
            remedy = option(**{COLUMN_OPTIONS[role]: "NAME"})
            raise self.source.error(f"no column is the {role}: name it with {remedy}", self.line)
        return column

    def use(self, role: str, column: int) -> int:
        """Note that the column is read in this role, and return it."""
        self.source.used[role] = self.titles[column] or f"column {column + 1}"
        return column

    def is_named(self, role: str) -> bool:
        """Whether the user has named this table's column for the role, or said that it has none."""
        return role in self._named or (role in self.source.named and role not in self.source.shared)

    def key(self, column: int) -> str:
        """What names the column in an option: its title, or else its number."""
        title = self.titles[column]
        return title if self.find(title) == column and title[0] != "-" else str(column + 1)

    def find(self, title: str) -> int | None:
        """The one column with this title, or failing that, with its words."""
        for wanted, among in ((title, list(self.titles)), (plain(title), self.headings)):
            if wanted and among.count(wanted) == 1:
                return among.index(wanted)
        return None

    def listed(self, columns: Iterable[int]) -> str:
        """The columns, for a message."""
        return some(repr(self.titles[j]) if self.titles[j] else j + 1 for j in columns)

    @cached_property
    def _named(self) -> dict[str, int]:
        """The user's columns that this table has, with -1 for 'none'."""
        named = {}
        for role, title in self.source.named.items():
            if (column := self.find(title)) is not None:
                named[role] = column
            elif title.isdecimal() and 1 <= int(title) <= len(self.titles):
                named[role] = int(title) - 1
            elif title.lower() in ("", "none"):
                named[role] = -1
        return named

    @cached_property
    def _paired_ends(self) -> list[int]:
        """Two columns that are the ends of links by being a pair: bus0 and bus1, Site A and B."""
        joined = {heading.replace(" ", ""): j for j, heading in enumerate(self.headings)}
        located = any(all(map(self.candidates, _PAIRS[kind])) for kind in ("places", "points"))
        pairs = map(str.split, (_ENDS if located else f"{_ENDS}, {_WEAK_ENDS}").split(", "))
        return next(([joined[a], joined[b]] for a, b in pairs if a in joined and b in joined), [])


def plain(title: str) -> str:
    """A title's words, without those in brackets.

    >>> plain("siteLatitude (°N)"), plain("# X_coord"), plain("londeg")
    ('site latitude', 'x coord', 'lon deg')
    """
    return " ".join(_words(re.sub(r"(?<=.)[(\[].*?[)\]]", " ", title[:200])))


def _words(title: str) -> list[str]:
    text = re.sub(
        "(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|['’]s\\b", " ", title[:200]
    ).lower()
    text = re.sub(r"\b(lat|long?)(deg|min|sec|[dms])\b", r"\1 \2", text)
    return re.findall(r"[^\W_]+", text)


def _is_coordinate(heading: str) -> bool:
    return any(_WORDS[role].intersection(heading.split()) for role in AXES)
