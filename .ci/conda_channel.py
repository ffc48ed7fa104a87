"""Build the conda package, and install it from a local channel with a conda client.

No public channel is used. This environment's Python, pip and hatchling stand in for
the recipe's host requirements, and empty packages for its run requirements; the one
for Python leads to this environment's libraries.
"""

import asyncio
import io
import json
import platform
import shlex
import shutil
import site
import sys
import tarfile
from importlib import import_module
from pathlib import Path

import rattler
import yaml
from rattler.index import index_fs
from rattler_build import Stage0Recipe

RECIPE = Path(__file__).resolve().parents[1] / "conda-recipe" / "recipe.yaml"


def install_with_conda(prefix: Path, scratch: Path) -> None:
    """Build, index, solve and install."""
    channel = scratch / "channel"
    (channel / "noarch").mkdir(parents=True)
    shutil.copy(_build(scratch), channel / "noarch")
    needs = yaml.safe_load(RECIPE.read_text())["requirements"]["run"]
    names = {spec.split()[0] for spec in needs}
    for name in names - {"python"}:
        version = import_module(name.replace("-", "_")).__version__.split()[0]
        _stand_in(channel, name, version, {})
    _stand_in(channel, "python", platform.python_version(), _python_files())

    async def install() -> None:
        await index_fs(channel)
        gateway = rattler.Gateway(cache_dir=scratch / "repodata")
        records = await rattler.solve([channel.as_uri()], ["kcsp-gt"], gateway=gateway)
        assert {record.name.normalized for record in records} == names | {"kcsp-gt"}
        cache = scratch / "packages"
        await rattler.install(records, prefix, cache_dir=cache, show_progress=False)

    asyncio.run(install())


def _build(scratch: Path) -> Path:
    (rendered,) = Stage0Recipe.from_file(RECIPE).render()
    assert rendered.recipe.to_dict()["build"]["noarch"] == "python"

    recipe, python = yaml.safe_load(RECIPE.read_text()), shlex.quote(sys.executable)
    recipe["requirements"]["host"] = []
    script = recipe["build"]["script"].replace("${{ PYTHON }}", python)
    recipe["build"]["script"] = f"{script} --ignore-installed --prefix $PREFIX"
    recipe["source"]["path"] = str(RECIPE.parent / recipe["source"]["path"])
    copy = shutil.copytree(RECIPE.parent, scratch / "recipe") / RECIPE.name
    copy.write_text(yaml.dump(recipe))
    (offline,) = Stage0Recipe.from_file(copy).render()
    (file,) = offline.run_build(output_dir=scratch / "built", channels=[]).packages
    return Path(file)


def _python_files() -> dict[str, bytes]:
    """Return a virtual environment of this interpreter, file by file."""
    program, name = (
        Path(sys.executable).resolve(),
        "python{}.{}".format(*sys.version_info),
    )
    libraries = "\n".join(site.getsitepackages())
    return {
        "bin/python": program.read_bytes(),
        f"bin/{name}": program.read_bytes(),
        "pyvenv.cfg": f"home = {program.parent}\n".encode(),
        f"lib/{name}/site-packages/dependencies.pth": libraries.encode(),
    }


def _stand_in(channel: Path, name: str, version: str, files: dict[str, bytes]) -> None:
    index = {"name": name, "version": version, "build": "0", "build_number": 0}
    index |= {"depends": [], "subdir": "noarch"}
    paths = [{"_path": file, "path_type": "hardlink"} for file in files]
    info = {"index": index, "paths": {"paths": paths, "paths_version": 1}}
    files = files | {f"info/{k}.json": json.dumps(x).encode() for k, x in info.items()}
    with tarfile.open(channel / f"noarch/{name}-{version}-0.tar.bz2", "w:bz2") as tar:
        for file, content in files.items():
            entry = tarfile.TarInfo(file)
            entry.size, entry.mode = len(content), 0o755
            tar.addfile(entry, io.BytesIO(content))
