"""Install kcsp_gt in each way that the manual gives, and run each on its own.

With the argument "conda" it takes the conda package, and else a wheel and a git URL.
"""

import os
import platform
import shutil
import site
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
STREET = """<osm version="0.6">
  <node id="1" lon="9" lat="0"/> <node id="2" lon="9.018" lat="0"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
</osm>"""


def run(*command: str | Path, folder: Path) -> str:
    """Run a command that must succeed, and return what it prints."""
    settings = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    if folder.name == "from-git":  # its files are the wheel's, which were compiled
        settings["NUMBA_DISABLE_JIT"] = "1"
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


def install_with_conda(home: Path, scratch: Path) -> None:
    """Build the conda package, and install it on conda-forge's own graph-tool."""
    tools, built = scratch / "tools", scratch / "built"
    quietly, forge = ("-q", "-y", "-p"), ("--override-channels", "-c", "conda-forge")
    programs = "rattler-build", "actionlint"
    run("micromamba", "create", *quietly, tools, *forge, *programs, folder=ROOT)
    run(tools / "bin" / "actionlint", folder=ROOT)

    # The recipe's own tests would fetch graph-tool a second time; check runs them.
    build = (
        "build --recipe conda-recipe -c conda-forge --test skip --quiet --output-dir"
    )
    run(tools / "bin" / "rattler-build", *build.split(), built, folder=ROOT)
    run("micromamba", "create", *quietly, home, "-f", "environment.yml", folder=ROOT)
    package = "-c", built.as_uri(), "kcsp-gt"
    run("micromamba", "install", *quietly, home, *forge, *package, folder=ROOT)


def files_of(home: Path) -> set[Path]:
    """List the package's files in an environment."""
    files = home.glob("lib/python*/site-packages/kcsp_gt/**/*")
    return {file.relative_to(home) for file in files}


def check(home: Path) -> None:
    """Solve, load a table and draw with the package in an environment."""
    (packages,) = {found.resolve() for found in home.glob("lib/python*/site-packages")}
    python, command = home / "bin" / "python", home / "bin" / "kcsp-gt"
    printed = run(python, ROOT / "conda-recipe" / "solve_and_draw.py", folder=home)
    assert str(packages) in printed, printed
    assert (packages / "kcsp_gt" / "py.typed").exists()
    printed = run(command, "solve", "collection:dolphins", folder=home)
    assert "centrality 36 at k=1, optimal" in printed, printed
    print("installed and ran", home.name, flush=True)


def check_planning(home: Path) -> None:
    """Plan a line with the package in an environment."""
    command = home / "bin" / "kcsp-gt"
    (home / "town.osm").write_text(STREET)
    (home / "people.csv").write_text("lon,lat,population\n9,0,300\n9.018,0,200")
    flags = "plan town.osm --people people.csv --draw line.png"
    printed = run(command, *flags.split(), folder=home)
    assert "serves 500 people" in printed, printed


with tempfile.TemporaryDirectory() as name:
    scratch = Path(name).resolve()
    if sys.argv[1:] != ["conda"]:
        run(sys.executable, "-m", "build", "--outdir", scratch, ROOT, folder=scratch)
        (wheel,) = scratch.glob("*.whl")
        install_with_pip(wheel, scratch / "from-wheel")
        install_with_pip(f"git+{ROOT.as_uri()}", scratch / "from-git")
        assert (
            files_of(scratch / "from-git") == files_of(scratch / "from-wheel") != set()
        )
        check(scratch / "from-wheel")
        check_planning(scratch / "from-wheel")
        check(scratch / "from-git")
    elif shutil.which("micromamba") and platform.machine() == "x86_64":
        install_with_conda(scratch / "from-conda", scratch)
        check(scratch / "from-conda")
    else:
        print("left out: the conda package and actionlint need micromamba and x86-64")
