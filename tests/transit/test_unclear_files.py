"""Files of people and of streets that would mislead."""

import gzip
from pathlib import Path

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from feeds import SIDE
from towns import MAIN, UTM, grid, in_utm, write_osm, write_people

import kcsp_gt as kcsp
from kcsp_gt import transit

pytestmark = pytest.mark.filterwarnings("error::kcsp_gt.DataWarning")


def population(*files, **options):
    city = transit.load_city(write_osm(*grid(7)), *files, **options)
    return city.vp.population.a.tolist()


def total(people):
    return sum(population(people))


def squares(*more):
    corners = [in_utm(x, y) for x in SIDE[:-1] for y in SIDE[:-1]]
    cells = [(shapely.box(x, y, x + 200, y + 200), 10) for x, y in corners]
    return geopandas.GeoDataFrame([*cells, *more], columns=["geometry", "pop"], crs=UTM)


def write_raster(name, values, west=0, unit=""):
    place = rasterio.Affine(200, 0, in_utm(west, 0)[0], 0, -200, in_utm(0, 1200)[1])
    with rasterio.open(
        name, "w", "GTiff", *values.shape[::-1], 1, UTM, place, "float32"
    ) as image:
        image.write(values, 1)
        image.set_band_unit(1, unit)
    return name


def test_a_total_among_the_cells_is_left_out():
    whole = shapely.box(*in_utm(0, 0), *in_utm(1200, 1200))
    with pytest.warns(kcsp.DataWarning, match="totals"):
        assert total(squares((whole, 360))) == 360
    with pytest.warns(kcsp.DataWarning, match="overlap"):
        assert total(squares((whole, 40))) == 400


@pytest.mark.parametrize(("unit", "value"), [("people/km2", 250), ("per hectare", 2.5)])
def test_a_density_becomes_a_count(unit, value):
    assert total(
        write_raster("a.tif", np.full((6, 6), value), unit=unit)
    ) == pytest.approx(360, 0.01)
    with pytest.raises(kcsp.FileFormatError, match="not its unit"):
        total(write_raster("a.tif", np.ones((6, 6)), unit="density"))


def test_people_as_tiles_as_a_frame_and_packed():
    tiles = [write_raster(f"{x}.tif", np.full((6, 3), 10), x) for x in (0, 600)]
    squares().to_file("a.gpkg")
    Path("a.gpkg.gz").write_bytes(gzip.compress(Path("a.gpkg").read_bytes()))
    assert [total(people) for people in (tiles, squares(), "a.gpkg.gz")] == [360] * 3
    town = transit.load_city("town.osm", tiles, also={"pupils": "a.gpkg"})
    assert town.vp.pupils.a.sum() == 360


def test_corners_are_not_taken_for_centres():
    def placed(header, shift):
        rows = [
            "{},{},{}".format(*in_utm(x + shift, y + shift), x + y)
            for x in SIDE[:-1]
            for y in SIDE[:-1]
        ]
        Path("a.csv").write_text("\n".join([header, *rows]))
        return population("a.csv", crs=UTM)

    assert placed("xkoord,ykoord,vaesto", 0) == placed("x,y,population", 100)


def test_streets_that_would_mislead():
    nodes = {n: (500 * n, 0) for n in range(5)} | {5: (950, 60)}
    ways = [
        ([0, 1], MAIN | {"maxheight": "2.5 meters"}),
        ([1, 2, 3], MAIN | {"bridge": "viaduct"}),
        ([3, 4], MAIN),
        ([5, 2], {"highway": "primary_link", "oneway": "yes"}),
    ]
    town = transit.load_city(write_osm(nodes, ways), write_people({(2000, 0): 1}))
    assert town.vp.off_ground[list(town.vp.id).index("2")]
    assert "0.5 km closed" in town.gp.account
    remark = "<remark> runtime error: Query timed out </remark></osm>"
    Path("town.osm").write_text(Path("town.osm").read_text().replace("</osm>", remark))
    with pytest.raises(kcsp.FileFormatError, match="timed out"):
        transit.load_city("town.osm")
