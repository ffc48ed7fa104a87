"""Sphinx's settings. build_site.py gathers the pages."""

import kcsp_gt

project, release = "kcsp_gt", kcsp_gt.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_show_copyright = "furo", False
myst_enable_extensions, myst_heading_anchors = ["html_image"], 2
default_role = "code"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_use_ivar = True
napoleon_use_param = napoleon_use_rtype = False
