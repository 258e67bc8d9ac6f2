"""How `make docs` builds the manual. The site loads nothing from another host, and opens from its folder."""

from curvecast import __version__

project = "curvecast"
release = __version__

extensions = ["myst_parser"]
myst_heading_anchors = 3  # so that a link such as capital.md#shares works here as it does in the repository
smartquotes = False  # it would turn the -- of an option into a dash
highlight_language = "text"

html_theme = "furo"
html_title = f"curvecast {release}"
html_show_copyright = False
html_copy_source = False
html_use_index = False
html_show_search_summary = False  # a browser will not fetch the excerpts from a folder
html_static_path = ["_static"]
html_css_files = ["manual.css"]
