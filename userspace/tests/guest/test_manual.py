# SPDX-License-Identifier: GPL-2.0
"""The manual's controls and module parameters against the driver's."""
import re

import manual
import pytest

QUIRKS = manual.section("client-testing", "Quirks", "A recipe for CI")
BOTH = manual.section("driver", "Both nodes", "Encoder")


def test_parameters(uml, tmp_path):
    real = uml.shell("/sbin/modinfo -F parm $KAVC_MODULE", tmp_path).stdout
    documented = manual.rows(
        manual.section("driver", "Module parameters", "Formats") + QUIRKS)
    assert set(re.findall(r"^(\w+):", real, re.M)) == set(documented)


@pytest.mark.parametrize("node, headings", [
    ("$KAVC_ENC", ("Encoder", "Decoder")),
    ("$KAVC_DEC", ("Decoder", "Inside"))], ids=["encoder", "decoder"])
def test_controls(uml, tmp_path, node, headings):
    listing = uml.shell(f"v4l2-ctl -d {node} --list-ctrls", tmp_path).stdout
    real = dict(re.findall(r"^ *(\w+) 0x\w+ (.*)", listing, re.M))
    own = manual.section("driver", *headings)
    assert set(real) - manual.literals(BOTH + own + QUIRKS) == set()
    assert set(manual.rows(BOTH + own + QUIRKS)) - set(real) == set()
    if node == "$KAVC_ENC":
        defaults = {name: int(word) for name, word in manual.rows(own).items()
                    if re.fullmatch(r"-?\d+", word)}
        assert len(defaults) > 30
        assert defaults == {
            name: int(re.search(r"default=(\S+)", real[name])[1], 0)
            for name in defaults}
