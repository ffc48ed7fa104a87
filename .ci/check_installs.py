"""Install kcsp_gt in each way that the manual gives, and run each on its own."""

import os
import platform
import shutil
import site
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from conda_channel import install_with_conda

ROOT = Path(__file__).resolve().parents[1]
STREET = """<osm version="0.6">
  <node id="1" lon="9" lat="0"/> <node id="2" lon="9.018" lat="0"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
</osm>"""


def run(*command: str | Path, folder: Path) -> str:
    """Run a command that must succeed, and return what it prints."""
    settings = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    return subprocess.check_output(command, cwd=folder, env=settings, text=True)


def install_with_pip(package: str | Path, home: Path) -> None:
    """Install a package into a new environment."""
    venv.create(home, with_pip=True, symlinks=True)
    # Its dependencies are this environment's. A folder named in a .pth file has its
    # own .pth files ignored, so the editable checkout does not come along.
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    python = home / "bin" / "python"
    run(python, "-m", "pip", "install", "-q", "-I", "--no-deps", package, folder=home)


def install_on_conda_forge(home: Path) -> None:
    """Install as the README does, on conda-forge's own graph-tool."""
    create = ["env", "create", "-q", "-y", "-p", home, "-f", "environment.yml"]
    run("micromamba", *create, folder=ROOT)
    run(home / "bin" / "python", "-m", "pip", "install", "-q", ".", folder=ROOT)


def check(home: Path) -> None:
    """Solve, draw and plan with the package in an environment."""
    (packages,) = {found.resolve() for found in home.glob("lib/python*/site-packages")}
    python, command = home / "bin" / "python", home / "bin" / "kcsp-gt"
    printed = run(python, ROOT / "conda-recipe" / "solve_and_draw.py", folder=home)
    assert str(packages) in printed, printed
    assert (packages / "kcsp_gt" / "py.typed").exists()
    printed = run(command, "solve", "collection:dolphins", folder=home)
    assert "centrality 36 at k=1, optimal" in printed, printed

    (home / "town.osm").write_text(STREET)
    (home / "people.csv").write_text("lon,lat,population\n9,0,300\n9.018,0,200")
    flags = "plan town.osm --people people.csv --draw line.png"
    printed = run(command, *flags.split(), folder=home)
    assert "serves 500 people" in printed, printed
    print("installed and ran", home.name, flush=True)


with tempfile.TemporaryDirectory() as name:
    scratch = Path(name).resolve()
    run(sys.executable, "-m", "build", "--outdir", scratch, ROOT, folder=scratch)
    (wheel,) = scratch.glob("*.whl")
    install_with_pip(wheel, scratch / "from-wheel")
    install_with_pip(f"git+{ROOT.as_uri()}", scratch / "from-git")
    install_with_conda(scratch / "from-conda", scratch)
    for source in ("conda", "wheel", "git"):
        check(scratch / f"from-{source}")
    if shutil.which("micromamba") and platform.machine() == "x86_64":
        install_on_conda_forge(scratch / "on-conda-forge")
        check(scratch / "on-conda-forge")
    else:
        print("skipped conda-forge, which needs micromamba and x86-64")
