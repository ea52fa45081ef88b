# SPDX-License-Identifier: GPL-2.0
"""Reads names out of the manual's pages."""
import re
from pathlib import Path

PAGES = Path(__file__).resolve().parents[2] / "Documentation"


def section(page, first, after):
    """The text from one heading up to another."""
    text = (PAGES / f"{page}.rst").read_text()
    return re.search(rf"^{first}\n[=-]+\n(.*?)^{after}\n[=-]+\n", text,
                     re.M | re.S)[1]


def literals(text):
    return set(re.findall(r"``([\w-]+)", text))


def rows(text):
    """The names that begin lines of a table, each with the word after it."""
    tables = "".join(re.findall(r"^=+ [= ]+\n(?:.+\n)+", text, re.M))
    return dict(re.findall(r"^``([\w-]+)[^`]*``[ *+,]*(\S*)", tables, re.M))
