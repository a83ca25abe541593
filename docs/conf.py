"""The manual as a site: `make docs`.

Its source is the repository's root, so that the README and CONTRIBUTING.md are pages like the
others and their links are checked in the same way.
"""

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

project = html_title = "Tollbook"
extensions = ["myst_parser"]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**.md"]
exclude_patterns = [".*", "build"]

nitpicky = True
myst_heading_anchors = 4
smartquotes = False  # It would turn the -- of an option into a dash.
lexers["csv"] = TextLexer()

html_theme = "furo"
html_extra_path = ["_site/index.html"]
html_show_copyright = html_copy_source = html_use_index = False
