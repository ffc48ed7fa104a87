"""Render the conda recipe with rattler-build, and build it as far as goes offline.

With no channel to install the host requirements from, this environment's Python,
pip and hatchling stand in for them, and the recipe's own tests are not run.
"""

import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import yaml
from rattler_build import Package, Stage0Recipe

RECIPE = Path(__file__).resolve().parents[1] / "conda-recipe" / "recipe.yaml"

(rendered,) = Stage0Recipe.from_file(RECIPE).render()
assert rendered.recipe.to_dict()["build"]["noarch"] == "python"

recipe = yaml.safe_load(RECIPE.read_text())
recipe["requirements"]["host"] = []
script = recipe["build"]["script"].replace("${{ PYTHON }}", shlex.quote(sys.executable))
recipe["build"]["script"] = f"{script} --ignore-installed --prefix $PREFIX"
recipe["source"]["path"] = str(RECIPE.parent / recipe["source"]["path"])

with tempfile.TemporaryDirectory() as name:
    copy = shutil.copytree(RECIPE.parent, Path(name) / "recipe") / RECIPE.name
    copy.write_text(yaml.dump(recipe))
    (offline,) = Stage0Recipe.from_file(copy).render()
    (file,) = offline.run_build(output_dir=Path(name) / "out", channels=[]).packages
    package = Package.from_file(file)
    assert "site-packages/kcsp_gt/py.typed" in package.files, package.files
    assert set(recipe["requirements"]["run"]) <= set(package.depends), package.depends
    print("built", Path(file).name)
