"""Whether x and y are degrees or lengths: by a declared reference system, or by their look."""

import re

import numpy as np

from kfactor.arrays import Floats

DEGREES = "CRS84"
_PROJECTED = re.compile(r"(?i)PROJ(CS|CRS)|UTM|mercator|\+proj=(?!l(ong|at))")
_GEOGRAPHIC = re.compile(r"(?i)CRS:?(84|83|27)|longlat|latlong|GEOG(CS|CRS)|\b4326\b")
_PROJECTED_CODES = (range(2000, 3819), range(20000, 33000), (3857,))  # EPSG mixes all the others
_WEB_MERCATOR = re.compile(r"(?i)\b(3857|3785|900913|102100)\b|(pseudo|web).?mercator")
_MERCATOR_RADIUS = 6378137.0
_OPEN_SEA = 4.3  # no land lies within so many degrees of latitude 0, longitude 0


def is_system(text: str) -> bool:
    """Whether a cell can name a reference system."""
    return bool(re.search(r"(?i)EPSG|CRS|PROJ|GEOGCS|WGS|UTM|NAD|ETRS|^\d{4,6}(\.0)?$", text))


def is_geographic(crs: str, values: Floats) -> bool:
    """Whether the declared system is one of longitude and latitude.

    Where its name or code does not tell, the (x, y) do: no map grid keeps within 360 by 90.
    """
    if _PROJECTED.search(crs):
        return False
    if _GEOGRAPHIC.search(crs):
        return True
    code = re.search(r"(\d{4,6})\W*$", crs)
    if code and any(int(code[1]) in codes for codes in _PROJECTED_CODES):
        return False
    return within_degrees(values)


def within_degrees(values: Floats) -> bool:
    """Whether each row can begin with a longitude and a latitude."""
    return not (np.abs(values[:, :2]) > (360, 90)).any()


def look_like_degrees(values: Floats, *, mapped: bool = False) -> bool:
    """Whether the (x, y) are likelier longitudes and latitudes than a drawing near its origin.

    Whole numbers are a drawing's, unless they are far out or ``mapped``: written by a GIS.
    """
    placed = values[~np.isnan(values).any(axis=1) & values.any(axis=1), :2]
    if placed.shape[1] < 2 or not within_degrees(placed) or (np.abs(placed) < _OPEN_SEA).all():
        return False
    low, high = placed.min(axis=0), placed.max(axis=0)
    if (low >= 0).all() and (low < (high - low) / 5).all() and high[0] <= 100:  # a drawn square
        return False
    remote = len(placed) > 1 and np.maximum(low, -high).max() > 2 * (high - low).max()
    return bool(remote or ((mapped or (placed % 1).any()) and high[0] <= 180))


def is_web_mercator(crs: str) -> bool:
    """Whether this is the projection of web maps, which doubles lengths at latitude 60."""
    return bool(_WEB_MERCATOR.search(crs))


def from_web_mercator(values: Floats) -> Floats:
    """The longitudes and latitudes of these metres."""
    x, y = values[:, :2].T / _MERCATOR_RADIUS
    return np.degrees(np.column_stack((x, np.arctan(np.sinh(y)))))
