"""What OpenStreetMap's tags allow buses and walkers to do."""

from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

MOTORWAYS = {"motorway", "motorway_link"}
_RANKS = ("trunk", "primary", "secondary", "tertiary")
#: "" is a street from a layer that gives no classes.
MAIN_ROADS = {"", "busway", *MOTORWAYS, *_RANKS, *(f"{x}_link" for x in _RANKS)}
_SIDE_STREETS = {"residential", "unclassified", "living_street", "road"}
#: Buses use these only where a tag lets them in.
_BY_PERMISSION = {"service", "pedestrian", "track", "bus_guideway"}
_NO_STREETS = {"proposed", "planned", "construction", "abandoned", "razed", "disused"}
_NO_STREETS |= {"no", "raceway", "rest_area", "services", "bus_stop", "escape"}
_OPEN_BARRIERS = {"gate", "lift_gate", "swing_gate", "toll_booth", "cattle_grid", "no"}
_OPEN_BARRIERS |= {"border_control", "entrance", "bus_trap", "sump_buster", "kerb"}

#: The keys that speak for a bus, the most specific first.
_BUS = ("bus", "psv")
_VEHICLE = (*_BUS, "motor_vehicle", "vehicle", "access")
_YES = {"yes", "designated", "permissive", "official"}
#: For each value of oneway: whether one may go forward, and backward.
_ONEWAY = {
    **dict.fromkeys(["yes", "true", "1"], (True, False)),
    **dict.fromkeys(["-1", "reverse"], (False, True)),
    **dict.fromkeys(["no", "false", "0", "alternating"], (True, True)),
}


class Street(NamedTuple):
    """What a way is, and who may use it."""

    highway: str
    name: str
    forward: bool  # for buses, as is backward
    backward: bool
    walk: bool


def street_of(tags: Tags) -> Street:
    """Read a way's tags. Those that hold only at certain times are left aside."""
    highway, name = tags.get("highway", ""), tags.get("name") or tags.get("ref", "")
    if highway in _NO_STREETS:
        return Street(highway, name, False, False, False)
    invited = _first(tags, *_BUS) in _YES
    is_road = highway in MAIN_ROADS or highway in _SIDE_STREETS
    fit = (is_road or (invited and highway in _BY_PERMISSION)) and not _is_area(tags)
    forward, backward = (
        fit and way and _admits_buses(tags, side)
        for way, side in zip(_ways(tags), ("forward", "backward"), strict=True)
    )
    return Street(highway, name, forward, backward, _admits_walkers(tags, highway))


def _first(tags: Tags, *keys: str) -> str | None:
    return next((tags[key] for key in keys if key in tags), None)


def _is_area(tags: Tags) -> bool:
    return tags.get("area") == "yes"


def _admits_buses(tags: Tags, side: str = "") -> bool:
    """Streets for access only, such as access=destination, are no through routes."""
    keys = [key for mode in _VEHICLE for key in (f"{mode}:{side}", mode)]
    if (for_buses := _first(tags, *keys[: 2 * len(_BUS)])) is not None:
        return for_buses in _YES
    if tags.get("highway") == "busway":
        return True
    # Mappers often write motorcar for all that has four wheels.
    return {_first(tags, *keys) or "yes", tags.get("motorcar", "yes")} <= _YES


def _ways(tags: Tags) -> tuple[bool, bool]:
    """Tell whether one-way rules let a bus go forward, and backward."""
    keys = [key for mode in _BUS for key in (f"oneway:{mode}", f"{mode}:oneway")]
    rule = _first(tags, *keys, "oneway:motor_vehicle", "oneway:vehicle", "oneway")
    if rule is None:
        is_circle = tags.get("junction") in ("roundabout", "circular")
        rule = "yes" if is_circle or tags.get("highway") in MOTORWAYS else "no"
    forward, backward = _ONEWAY.get(rule, (False, False))  # such as reversible
    if forward == backward or _first(tags, *keys):
        return forward, backward
    against = "backward" if forward else "forward"
    has_contraflow = (
        any(k.startswith("busway") and "opposite" in x for k, x in tags.items())
        or _first(tags, *(f"{mode}:{against}" for mode in _BUS)) in _YES
        or any(tags.get(f"lanes:{mode}:{against}", "0") != "0" for mode in _BUS)
    )
    return forward or has_contraflow, backward or has_contraflow


def _admits_walkers(tags: Tags, highway: str) -> bool:
    if highway in MOTORWAYS:
        return False
    if "foot" in tags:
        return tags["foot"] not in ("no", "private")
    for_motors = highway in ("busway", "bus_guideway") or tags.get("motorroad") == "yes"
    return not for_motors and tags.get("access") not in ("no", "private")


def stops_buses(tags: Tags) -> bool:
    """Tell whether a node with a barrier tag bars the way to buses."""
    if _first(tags, *_VEHICLE) is None:
        return tags["barrier"] not in _OPEN_BARRIERS
    return not _admits_buses(tags)


def restriction_of(tags: Tags) -> str | None:
    """Return "no" or "only" for a relation that restricts the turns of buses."""
    kind = _first(tags, *(f"restriction:{mode}" for mode in _VEHICLE), "restriction")
    exempt = {mode.strip() for mode in tags.get("except", "").split(";")}
    word = (kind or "").partition("_")[0]
    return word if word in ("no", "only") and exempt.isdisjoint(_BUS) else None
