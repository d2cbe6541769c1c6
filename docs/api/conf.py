"""Sphinx's settings for the API reference, which `make docs` builds."""

project = "klrbench"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # each docstring gives its types and shapes
napoleon_use_ivar = True
napoleon_use_rtype = False
