"""People from a GeoTIFF, through rasterio."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..._files.source import file_error
from ..._kernels.arrays import Array
from .._geography import transform
from .._libraries import need
from .homes import Cells, Homes

#: The most cells that are read. Of a larger raster, only the city's part is.
MAX_CELLS = 25_000_000


def read_raster(path: Path, band: str | None, crs: str | None, homes: Homes) -> Cells:
    """Return the cells that have people."""
    rasterio = need("rasterio")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            raster = rasterio.open(path.resolve(), driver="GTiff")
        with raster:
            return _read(path, raster, _band(path, raster, band), crs, homes)
    except rasterio.errors.RasterioError as error:
        cause = f"it is cut short or damaged ({error}); download it again"
        raise file_error(path, None, cause) from None


def _band(path: Path, raster: Any, asked: str | None) -> int:
    for number, name in enumerate(raster.descriptions, 1):
        if asked in (str(number), name) if asked else raster.count == 1:
            return number
    cause = f"choose one of its bands, 1 to {raster.count}, with people_column"
    raise file_error(path, None, f"{cause} (--people-column)")


def _read(path: Path, raster: Any, band: int, crs: Any, homes: Homes) -> Cells:
    crs = raster.crs.to_wkt() if raster.crs else crs
    if raster.transform.is_identity:
        raise file_error(path, None, "it has no place on Earth; georeference it")
    if not crs:
        raise file_error(path, None, "its CRS is unknown; name it with crs (--crs)")
    matrix = np.array(tuple(raster.transform)).reshape(3, 3)
    scale, corner = matrix[:2, :2], matrix[:2, 2]
    places = np.nan_to_num(transform(homes.points, homes.plane, crs), posinf=-1e30)
    pixels = np.floor(np.linalg.solve(scale, (places - corner).T).T).clip(-1, 2**31)
    size = np.array([raster.width, raster.height])
    low, high = np.zeros(2, int), size
    if size.prod() > MAX_CELLS / 25:
        edges = np.array([pixels.min(axis=0) - 10, pixels.max(axis=0) + 11])
        low, high = edges.clip(0, size).astype(int)
    if (high - low).prod() > MAX_CELLS:
        cause = f"the city has more than the limit of {MAX_CELLS:,} cells; coarsen it"
        raise file_error(path, None, cause)

    window = (low[1], high[1]), (low[0], high[0])
    values = raster.read(band, window=window, masked=True).astype(float)
    values = values * raster.scales[band - 1] + raster.offsets[band - 1]
    rows, columns, counts = _inhabited(path, values.filled(0))
    cells = np.column_stack([columns, rows]) + low
    centres = transform((cells + 0.5) @ scale.T + corner, crs, homes.plane)

    keys, home_keys = cells @ [1, size[0]], pixels.astype(int) @ [1, size[0]]
    inside = np.all((pixels >= 0) & (pixels < size), axis=1) & np.isin(home_keys, keys)
    home = np.flatnonzero(inside)
    return homes.with_nearest(counts, centres, keys.searchsorted(home_keys[home]), home)


def _inhabited(path: Path, values: Array) -> tuple[Array, Array, Array]:
    if odd := np.sum((values < 0) | (values > 1e9)):
        cause = f"{odd:,} cells are negative or huge, and are taken for no data"
        warnings.warn(f"{path}: {cause}", stacklevel=2)
    rows, columns = np.nonzero((values > 0) & (values <= 1e9))
    return rows, columns, values[rows, columns]
