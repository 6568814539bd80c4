"""Units of length, in headings or in a column of their own."""

import numpy as np

from kfactor.arrays import Floats
from kfactor.errors import some
from kfactor.tables.headings import Header
from kfactor.tables.table import Table

METRES = {
    spelling: size
    for spellings, size in (
        ("µm μm um", 1e-6),
        ("mm", 1e-3),
        ("cm", 1e-2),
        ("m metre metres meter meters", 1),
        ("km kilometre kilometres kilometer kilometers", 1e3),
        ("in inch inches", 0.0254),
        ("ft foot feet", 0.3048),
        ("yd yard yards", 0.9144),
        ("mi mile miles", 1609.344),
        ("nmi", 1852),
        ("nm", np.nan),  # nanometres, or nautical miles
    )
    for spelling in spellings.split()
}


def unit_of(header: Header, column: int) -> str | None:
    """The unit that follows the column's name."""
    words = header.words(column)[:0:-1]  # 'in' is a unit only at the end, not in 'x in pixels'
    return next((w for i, w in enumerate(words) if w in METRES and (w != "in" or not i)), None)


def in_one_unit(table: Table, columns: list[int]) -> Floats:
    """The coordinates, in the unit of the first column that has one."""
    check_unit_column(table)
    header, values = table.header, table.numbers(columns)
    units = [unit_of(header, j) for j in columns]
    if (first := next(filter(None, units), None)) is None:
        return values
    scales = np.array(
        [1 if unit in (None, first) else METRES[unit or first] / METRES[first] for unit in units]
    )
    cause = f"the columns {header.listed(columns)} do not state one unit"
    if np.isnan(scales).any():
        raise table.source.error(f"{cause}: convert them to one", header.line)
    if (scales != 1).any():
        table.source.warn(f"{cause}, and are converted to {first}", header.line)
    elif None in units[2:] or units[:2] == [None, None]:
        table.source.warn(f"{cause}, and are all read in {first}", header.line)
    return values * scales


def check_unit_column(table: Table) -> None:
    """Refuse a table whose rows say that their lengths are in different units."""
    for column in table.header.candidates("unit"):
        units = {text.lower() for text in set(table.texts(column))}.intersection(METRES)
        if len({METRES[unit] for unit in units}) > 1:
            raise table.source.error(
                f"the rows are in different units ({some(sorted(units))}): convert them to one",
                table.header.line,
            )
