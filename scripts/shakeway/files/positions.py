"""Longitude and latitude in a table."""

from shakeway.base.arrays import Floats
from shakeway.base.geo import wrapped
from shakeway.files.tables import Column, Table

LON = Column.named("lon", "longitude", "long", "lng")
LAT = Column.named("lat", "latitude")


def read_positions(table: Table) -> tuple[Floats, Floats]:
    lon, lat = table.numbers(LON), table.numbers(LAT)
    remedy = "Give WGS84 degrees, and see that lon and lat are not swapped."
    table.refuse(abs(lat) > 90, LAT, f"is not a latitude. {remedy}")
    table.refuse(abs(lon) > 360, LON, f"is not a longitude. {remedy}")
    return wrapped(lon), lat
