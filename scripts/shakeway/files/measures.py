"""A table's column of intensity measures."""

from shakeway.base.errors import InputError
from shakeway.base.measures import parse_measure
from shakeway.files.tables import Column, Table


def measure_names(table: Table, column: Column, default: str) -> list[str]:
    """A column of measures, in our spelling."""
    cells, names = table.text(column, default=""), {"": default}
    for cell in dict.fromkeys(filter(None, cells.tolist())):
        try:
            names[cell] = str(parse_measure(cell))
        except InputError:
            table.refuse(cells == cell, column, "is no measure. Write PGA, PGV or, say, SA(1.0).")
    return [names.get(cell, default) for cell in cells.tolist()]
