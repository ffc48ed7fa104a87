"""The package's shape, and conda files that say what pyproject.toml says."""

import re
import tomllib
from pathlib import Path

import yaml
from support import ROOT

import kcsp_gt as kcsp

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]
EXTRAS = PROJECT["optional-dependencies"]
RECIPE = yaml.safe_load((ROOT / "conda-recipe" / "recipe.yaml").read_text())
ENVIRONMENT = yaml.safe_load((ROOT / "environment.yml").read_text())
PYTHON = f"python{PROJECT['requires-python']}"
REQUIRED = {PYTHON, "graph-tool>=2.45", *PROJECT["dependencies"]}


def as_for_pip(specs):
    return {re.sub(r" |-base|py(?=osmium)", "", spec) for spec in specs}


def test_there_is_one_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    versions = {kcsp.__version__, RECIPE["package"]["version"], citation["version"]}
    assert versions == {PROJECT["version"]}


def test_the_recipe_has_the_same_dependencies_and_command():
    needs = {kind: as_for_pip(specs) for kind, specs in RECIPE["requirements"].items()}
    assert needs["run"] == REQUIRED
    assert needs["host"] == {PYTHON, "pip", *PYPROJECT["build-system"]["requires"]}
    assert needs["run_constraints"] == {
        spec for name in EXTRAS.keys() - {"test", "dev"} for spec in EXTRAS[name]
    }
    assert RECIPE["build"]["python"]["entry_points"] == [
        f"{name} = {target}" for name, target in PROJECT["scripts"].items()
    ]


def test_the_environment_is_complete():
    *specs, pypi = ENVIRONMENT["dependencies"]
    specs += pypi["pip"]
    extras = {spec for name in EXTRAS.keys() - {"dev"} for spec in EXTRAS[name]}
    assert as_for_pip(specs) == {"pip"} | REQUIRED | extras - {"kcsp-gt[dask,transit]"}


def test_the_environment_names_conda_forge_alone():
    # conda 26.7 takes "nodefaults" for a channel, and stops if it finds none.
    assert ENVIRONMENT["channels"] == ["conda-forge"]


def test_imports_point_down_the_map_for_contributors():
    page = (ROOT / "docs" / "contributing.md").read_text().partition("| module |")[2]
    cells = re.findall(r"^\| (`.*?) \|", page, re.M)
    row = {m: i for i, cell in enumerate(cells) for m in re.findall(r"`(\w+)", cell)}
    for file in (ROOT / "kcsp_gt").rglob("[!_]*.py"):
        parts, code = file.relative_to(ROOT / "kcsp_gt").parts, file.read_text()
        imported = re.findall(rf"^ *from {'[.]' * len(parts)}(\w+)", code, re.M)
        assert all(row[m] > row[Path(parts[0]).stem] for m in imported), file
        assert not re.search(r"^ *(from|import) graph_tool", code, re.M), file
