# SPDX-License-Identifier: GPL-2.0
"""The manual against the tool. guest/test_manual.py does the driver's part."""
import re

import manual

TOP = manual.PAGES.parent


def options(kavc, command):
    text = kavc(command, "--help").stdout.decode()
    return set(re.findall(r"^  (--[\w-]+)", text, re.M)) - {"--help"}


def test_options(kavc):
    both, encoding, decoding = (
        {name for name in manual.rows(manual.section("usage", *headings))
         if name.startswith("--")}
        for headings in (("Options of both encode and decode", "Encoding"),
                         ("Encoding", "Decoding"), ("Decoding", "Containers")))
    assert options(kavc, "encode") == both | encoding
    assert options(kavc, "decode") == both | decoding
    assert options(kavc, "devices") <= both
    assert options(kavc, "analyze") == set(
        manual.rows(manual.section("analysis", "Options", "Pictures")))
    assert options(kavc, "study") == set(
        manual.rows(manual.section("study", "Options", "The texts")))


def test_options_in_examples_exist(kavc):
    known = {command: options(kavc, command)
             for command in ("encode", "decode", "analyze", "study")}
    pages = [*manual.PAGES.glob("*.rst"), TOP / "README.md"]
    calls = [call for page in pages for call in re.findall(
        r"\bkavc (encode|decode|analyze|study) ([^|&`\n]*)", page.read_text())]
    assert len(calls) > 10
    for command, words in calls:
        assert set(re.findall(r"--[\w-]+", words)) <= known[command], words


def test_no_first_cell_wraps():
    """In a simple table, text in the first column always starts a new row."""
    for page in manual.PAGES.glob("*.rst"):
        for rule, body in re.findall(r"^(=+) [= ]+\n((?:.+\n)+)",
                                     page.read_text(), re.M):
            for line in body.splitlines():
                first = line[:len(rule)].strip()
                assert line[len(rule):].strip(), (page.name, line)
                assert not first.endswith(","), (page.name, line)


def test_readme_names_every_page():
    linked = set(re.findall(r"\(Documentation/([\w.-]+)\)",
                            (TOP / "README.md").read_text()))
    assert linked == {path.name for pattern in ("*.rst", "*.svg")
                      for path in manual.PAGES.glob(pattern)} - {"index.rst"}


def test_one_version(kavc):
    version = kavc("--version").stdout.decode().split()[1]
    assert f"\nPACKAGE_VERSION={version}\n" in (TOP / "dkms.conf").read_text()
    assert (TOP / "debian/changelog").read_text().startswith(
        f"kavc ({version})")
