"""A line neither doubles back nor lets its directions part."""

import geopandas
import numpy as np
import pytest
import shapely
from support import data
from towns import MAIN, degrees, grid, write_osm, write_people

from kcsp_gt import transit

pytestmark = pytest.mark.filterwarnings("error::kcsp_gt.DataWarning")


def flaws_of(line):
    """Return whether a trip crosses itself, the widest hairpin, and the parting."""
    shapes = geopandas.GeoSeries(
        [shapely.LineString(x._shape) for x in line.trips], crs=4326
    )
    out, back = shapes.to_crs(shapes.estimate_utm_crs()).segmentize(20)
    hairpins = []
    for points in (np.array(trip.coords) for trip in (out, back)):
        along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        stretch, flight = (
            along - along[:, None],
            np.hypot(*(points - points[:, None]).T),
        )
        hairpins.append((stretch - 2 * flight)[stretch <= 2000].max())
    return (
        not (out.is_simple and back.is_simple),
        max(hairpins),
        out.hausdorff_distance(back),
    )


def test_pockets_of_people_do_not_bend_a_line_into_hairpins():
    rng = np.random.default_rng(0)
    streets = write_osm(*grid(12, 150))
    for _ in range(4):
        pockets = {tuple(150 * rng.integers(12, size=2)): 1000 for _ in range(7)}
        pockets |= {
            (x, y): 1 for x in range(0, 1700, 150) for y in range(0, 1700, 150)
        } | pockets
        town = transit.load_city(streets, write_people(pockets))
        crosses, hairpin, parting = flaws_of(
            *transit.plan(town, walk=150, detour=3, max_length=5000)
        )
        assert (crosses, hairpin < 700, parting <= 450) == (False, True, True)


def test_directions_that_have_to_part_get_a_warning():
    nodes = {1: (0, 0), 2: (2000, 0), 3: (1700, 600), 4: (300, 600)}
    one_way = MAIN | {"oneway": "yes"}
    streets = write_osm(nodes, [([1, 2], one_way), ([2, 3, 4, 1], one_way)])
    town = transit.load_city(streets, write_people({(0, 0): 5, (2000, 0): 5}))
    with pytest.warns(UserWarning, match="these part by 60. m"):
        transit.plan(town, source=degrees(0, 0), target=degrees(2000, 0), detour=1)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::kcsp_gt.DataWarning")
@pytest.mark.parametrize(("length", "least"), [(4, 14_500), (8, 21_000), (12, 22_000)])
def test_porto_alegre_beside_todays_service(length, least):
    files = [
        data(f"cities/porto-alegre/poa_{x}")
        for x in ("osm.pbf", "hexgrid.csv", "eptc.zip")
    ]
    town = transit.load_city(*files[:2])
    (line,) = transit.plan(town, max_length=1000 * length, existing=files[2])
    crosses, hairpin, parting = flaws_of(line)
    assert (crosses, hairpin < 700, parting <= 450, line.added >= least) == (
        False,
        True,
        True,
        True,
    )
