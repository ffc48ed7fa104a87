"""Telling a file's format from its content, and naming those that are not read."""

import re
from pathlib import Path

from .._core.reading import file_error

_AS_CSV = "save its edges as CSV"
_AS_GRAPHML = "save it as GraphML or as a CSV of edges"
_AS_CITY = "read it with kcsp_gt.transit.load_city, or use 'kcsp-gt plan'"

#: For the first bytes of each binary format: its name, and the remedy.
_BINARY = {
    rb"\xd0\xcf\x11\xe0": ("an old Excel workbook", _AS_CSV),
    rb".{4}\x0a\x09OSMHeader": ("an OpenStreetMap PBF file", _AS_CITY),
    rb"\xff\xe0\x04o5": ("an OpenStreetMap o5m file", "convert it to .osm.pbf"),
    rb"SQLite format 3.{53}GP": ("a GeoPackage", _AS_CITY),
    rb"SQLite format 3\0": ("an SQLite database", _AS_CSV),
    rb"\0\0\x27\x0a\0{20}": ("a shapefile", _AS_CITY),
    rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0": ("a shapefile's dBase table", _AS_CSV),
    rb"fgb\x03": ("a FlatGeobuf layer", _AS_CITY),
    rb"II[*+]\0|MM\0[*+]": ("a TIFF raster", "give it to 'kcsp-gt plan' as --people"),
    rb"ARROW1\0": ("an Arrow table", _AS_CSV),
    rb"\x89HDF|\x93NUMPY|(RDX\d\n)?X\n\0\0": ("HDF5, NumPy or R data", _AS_CSV),
    rb"\x80[\x02-\x05]": ("a Python pickle", "unpickle it, and use from_networkx"),
    rb".{257}ustar( {2})?\0": ("a tar archive", "extract it"),
    rb"\x89PNG|\xff\xd8\xff|%PDF-": ("a picture or a PDF", _AS_CSV),
}

_ROOT = r"\A\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(?:\w+:)?+"
_OTHER_ELEMENT = r"(?!graphml|gexf)\w+(\s+[\w:]+=|>\s*<\w+[\s>])"
_PAST_COMMENTS = r"\A(?:\s*[%#][^\n]*\n)*+\s*"
_DIMACS = r"\A(?:\s*c(?:[ \t][^\n]*)?\r?\n)*+\s*p (sp|edges?|col|max|min|asn|tw|aux) "

#: The same for text. The first that fits is named.
_TEXT = {
    _ROOT + r"osm\b": ("OpenStreetMap XML", _AS_CITY),
    _ROOT + r"(kml|gpx)\b": ("KML or GPX", _AS_CITY),
    _ROOT + _OTHER_ELEMENT: ("other XML", _AS_GRAPHML),
    r"^<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>": ("TNTP", _AS_CSV),
    _DIMACS + r"\s*\w+[ \t]+\w": ("DIMACS", _AS_CSV),
    r"\A\s*%\s*bip(artite)?\b": (
        "a bipartite KONECT network",
        "give its two sides different ids, and remove the first line",
    ),
    r'\A\s*\{.*?"(FeatureCollection|LineString)"': ("GeoJSON", _AS_CITY),
    r"\A\s*\[\s*[\[{]": ("JSON, but not of nodes and links", _AS_GRAPHML),
    r"\A\s*dl[\s,]+n[rcm]?\s*=": ("UCINET DL", _AS_GRAPHML),
    r"\A\s*nodedef>": ("GDF", _AS_GRAPHML),
    _PAST_COMMENTS + r"LEDA\.GRAPH": ("LEDA", _AS_GRAPHML),
    r"\A\s*\(tlp\b": ("Tulip TLP", _AS_GRAPHML),
    r"\A#[^\n]*\n# GMT \w{3} ": ("a NetworkX adjacency list", "use write_edgelist"),
}

_READ = {
    "GEXF": _ROOT + r"gexf\b",
    "node-link JSON": r"\A\s*\{",
    "Matrix Market": r"\A\s*%%?MatrixMarket",
    "Pajek": _PAST_COMMENTS + r"\*(vertices|network|arcs|edges)\b",
    "GraphML": r"\A\s*<(\?xml|!--|!DOCTYPE|\w*:?graphml)",
    "dot": r'^[ \t]*(strict\s+)?(di)?graph\s*(\w+|"[^"]*")?\s*\{',
    "GML": r'^(Creator "[^"]*")?[ \t]*graph\s*\[',
    # Two ids and a dict: on any line between spaces, or on the first with any mark.
    "NetworkX's edge list": r"""(^|,)([^\s,;|]+ ){1,2}\{'[^'\n]*':|"""
    + _PAST_COMMENTS
    + r"""[^\n{"]*[\s,;|]\{(['\d][^\n]*:[^\n]*)?\}[\s,;]*$""",
}


def refuse_binary(path: Path, content: bytes) -> None:
    """Refuse a file that is known not to be text."""
    for magic, (name, remedy) in _BINARY.items():
        if re.match(magic, content[:300], re.S):
            raise file_error(path, None, f"it is {name}, which is not read; {remedy}")


def text_format(path: Path, text: str) -> str:
    """Return a key of _READ, or "table"; or refuse the format by name."""
    head, flags = text[:20_000], re.I | re.M | re.S
    for signature, (name, remedy) in _TEXT.items():
        if re.search(signature, head, flags):
            raise file_error(path, None, f"it is {name}, which is not read; {remedy}")
    fits = (name for name in _READ if re.search(_READ[name], head, flags))
    return next(fits, "table")
