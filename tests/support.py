"""Finding the reference data, and running programs as a user would."""

import csv
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("KCSP_DATA", ROOT.parent / "shared" / "data"))


def data(name):
    """Return a path in the reference data, or skip the test if that is absent."""
    if not DATA.is_dir():
        verdict = pytest.fail if os.environ.get("KCSP_REQUIRE_DATA") else pytest.skip
        verdict("the reference data is absent; set KCSP_DATA to its folder")
    return DATA / name


def expected(name):
    with data(f"expected/{name}.csv").open() as table:
        return list(csv.DictReader(table))


def environment(**changes):
    """Return the environment of a user with no display and this checkout installed."""
    kept = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY")
    }
    return kept | {"PYTHONPATH": str(ROOT)} | changes


def run(*command, **changes):
    done = subprocess.run(
        command, env=environment(**changes), capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done


def run_python(code, **changes):
    return run(sys.executable, "-c", textwrap.dedent(code), **changes)
