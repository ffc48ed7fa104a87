"""Build the manual as a site, in build/site. Run it with: make docs.

The pages keep their places relative to each other, so that the same links work here
and in the repository. The reference and the gallery are written afresh.
"""

import ast
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

import kcsp_gt as kcsp

ROOT = Path(__file__).resolve().parents[1]
PAGES, SITE = ROOT / "build" / "pages", ROOT / "build" / "site"
ARGUMENTS = {"reproduce_paper.py": ["--quick"]}
#: An example's entry shows at most so many pictures, and lines of what it prints.
MOST_PICTURES, MOST_LINES = 2, 20


def contents(names: list[str], *options: str) -> str:
    """Return a table of contents in MyST's Markdown."""
    return "\n".join(["", "```{toctree}", *options, *names, "```", ""])


def write_reference() -> None:
    """Give each public module a page, from its docstrings."""
    modules = [kcsp, kcsp.transit, kcsp.generators, kcsp.plots]
    for module in modules:
        name = module.__name__
        lines = [name, "=" * len(name), f"\n.. currentmodule:: {name}\n"]
        if module is not kcsp:
            lines.append(f".. automodule:: {name}\n")
        for item in sorted(module.__all__, key=lambda x: (x[0].isupper(), x)):
            if inspect.isclass(getattr(module, item)):
                members = (
                    "   :members: style, to_dict\n" if item == "CentralPath" else ""
                )
                lines.append(f".. autoclass:: {item}()\n{members}")
            else:
                lines.append(f".. autofunction:: {item}\n")
        (PAGES / f"{name}.rst").write_text("\n".join(lines))
    names = [module.__name__ for module in modules]
    (PAGES / "reference.md").write_text("# Reference\n" + contents(names))


def write_gallery() -> None:
    """Run each example, and show its pictures, what it prints and its code."""
    parts = ["# Gallery", "These programs are in the folder `examples`."]
    for example in sorted(
        (ROOT / "examples").glob("*.py"), key=lambda x: x.stat().st_size
    ):
        folder, code = PAGES / example.stem, example.read_text()
        folder.mkdir()
        command = [sys.executable, example, *ARGUMENTS.get(example.name, [])]
        printed = subprocess.check_output(command, cwd=folder, text=True).splitlines()
        summary = str(ast.get_docstring(ast.parse(code))).splitlines()[0]
        parts += [f"## {example.stem.replace('_', ' ').capitalize()}", summary]
        for picture in sorted(folder.rglob("*.png"))[:MOST_PICTURES]:
            parts.append(f"![{picture.stem}]({picture.relative_to(PAGES)})")
        shown = printed[:MOST_LINES] + ["..."] * (len(printed) > MOST_LINES)
        parts.append("\n".join(["```text", *shown, "```"]))
        parts.append(f"<details><summary>{example.name}</summary>")
        parts += [f"```python\n{code}```", "</details>"]
    (PAGES / "gallery.md").write_text("\n\n".join(parts) + "\n")


def gather_pages() -> None:
    """Copy the Markdown pages. The README is the front page, and gives their order."""
    shutil.copytree(ROOT / "docs", PAGES / "docs")
    for name in ("CHANGELOG.md", "CITATION.cff", "LICENSE"):
        shutil.copy(ROOT / name, PAGES)
    readme = (ROOT / "README.md").read_text()
    first, *others = re.findall(r"^\| \[.*\]\((docs/.*)\.md\)", readme, re.M)
    names = [first, "gallery", *others, "reference", "CHANGELOG"]
    (PAGES / "index.md").write_text(readme + contents(names, ":hidden:"))


if __name__ == "__main__":
    for old in (PAGES, SITE):
        shutil.rmtree(old, ignore_errors=True)
    gather_pages()
    write_reference()
    write_gallery()
    flags = ["-q", "-W", "--keep-going", "-c", ROOT / "docs", PAGES, SITE]
    if status := build_main([str(flag) for flag in flags]):
        sys.exit(status)
    print(f"The site is {SITE / 'index.html'}")
