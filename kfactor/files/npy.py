"""NumPy's .npy: a 2-D array of numbers, or records with named fields."""

import io

import numpy as np

from kfactor.files.file import File
from kfactor.files.grids import Grid
from kfactor.files.layout import grid_sites
from kfactor.files.sheet import Sheet
from kfactor.tables.numbers import as_cell, check_magnitudes
from kfactor.tables.sites import Sites
from kfactor.tables.weights import check_matrix_size


def sniff(file: File) -> bool:
    """Whether the file has NumPy's mark."""
    return file.content.startswith(b"\x93NUMPY")


def read(file: File) -> Sheet | Sites:
    """Records as cells, and any other array as bare numbers."""
    try:
        array = np.load(io.BytesIO(file.content), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError) as error:
        raise file.error(f"not a .npy array of numbers: {error}") from None
    if array.dtype.names and array.ndim == 1:
        rows = [list(map(as_cell, record)) for record in (array.dtype.names, *array.tolist())]
        return Sheet.of_rows(file, rows, range(len(rows)))
    if array.ndim != 2 or array.dtype.kind not in "iuf" or not array.size:
        raise file.error(
            f"expected a 2-D array of real numbers, not {array.dtype} of shape {array.shape}"
        )
    check_matrix_size(file, min(array.shape))
    values, lines = np.array(array, dtype=np.float64), np.arange(1, len(array) + 1)
    check_magnitudes(file, values, lines, infinite=True)
    return grid_sites(Grid(file, values, lines))
