"""Install from a built wheel and from a git URL, and run both outside the checkout."""

import os
import site
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*command: str | Path, folder: Path) -> str:
    """Run a command that must succeed, and return what it prints."""
    settings = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    return subprocess.check_output(command, cwd=folder, env=settings, text=True)


def check(package: str | Path, home: Path) -> None:
    """Install a package into a new environment, and solve and draw with it."""
    venv.create(home, with_pip=True, symlinks=True)
    python = home / "bin" / "python"
    # Its dependencies are this environment's. A folder named in a .pth file has its
    # own .pth files ignored, so the editable checkout does not come along.
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    run(python, "-m", "pip", "install", "-q", "-I", "--no-deps", package, folder=home)

    printed = run(python, ROOT / "conda-recipe" / "solve_and_draw.py", folder=home)
    assert str(packages) in printed, printed
    assert (packages / "kcsp_gt" / "py.typed").exists()
    printed = run(home / "bin" / "kcsp-gt", "solve", "collection:dolphins", folder=home)
    assert "centrality 36 at k=1, optimal" in printed, printed
    print("installed and ran", package)


with tempfile.TemporaryDirectory() as name:
    scratch = Path(name).resolve()
    run(sys.executable, "-m", "build", "--outdir", scratch, ROOT, folder=scratch)
    (wheel,) = scratch.glob("*.whl")
    check(wheel, scratch / "from-wheel")
    check(f"git+{ROOT.as_uri()}", scratch / "from-git")
