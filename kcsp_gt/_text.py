"""Users' text, made safe to show."""

from typing import Any


def printable(text: Any) -> str:
    """Escape line breaks and control codes, which would damage a terminal or an SVG."""
    return "".join(
        c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in str(text)
    )
