# SPDX-License-Identifier: GPL-2.0
"""Sphinx's settings. `make docs` builds the manual."""
import os
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[1]

project = "kavc"
author = "The kavc authors"
release = (TOP / "codec/include/version.h").read_text().split('"')[1]
highlight_language = "none"
html_theme = "sphinx_rtd_theme"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_show_sourcelink = False
html_copy_source = False
# Dashes of options must stay as they are typed.
smartquotes = False


def append_reference(app: Any, page: str, source: list[str]) -> None:
    """kernel-doc's rendering of libkavc.h ends the library's page."""
    if page == "library" and "KAVC_REFERENCE" in os.environ:
        source[0] += "\n" + Path(os.environ["KAVC_REFERENCE"]).read_text()


def setup(app: Any) -> None:
    app.connect("source-read", append_reference)
