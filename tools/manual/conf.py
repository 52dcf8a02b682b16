"""Sphinx's settings for the manual. Nothing that it writes may need a network to be read."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from causalband import __version__ as release

project = "causalband"
html_title = f"causalband {release}"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_inline_tabs"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
smartquotes = False

# Docstrings put code in single backticks.
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
# Excerpts are fetched, which browsers do not allow from local files.
html_show_search_summary = False

LANGUAGES = {"r": "R", "python": "Python"}
EXAMPLE = re.compile(
    r"^```(r|python)\n.*?^```\n(?:\n```text\n.*?^```\n)?(?:\n!\[[^\n]*\n)?", re.M | re.S
)


def _languages_as_tabs(app: Sphinx, page: str, source: list[str]) -> None:
    if page.startswith("docs/analyses/"):
        source[0] = EXAMPLE.sub(
            lambda found: f"````{{tab}} {LANGUAGES[found[1]]}\n{found[0]}````\n", source[0]
        )


def _inline_formula(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def _displayed_formula(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="formula">{convert(node.astext(), display="block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", _languages_as_tabs)
    app.add_html_math_renderer("mathml", (_inline_formula, None), (_displayed_formula, None))
