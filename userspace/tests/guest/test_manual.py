# SPDX-License-Identifier: GPL-2.0
"""The manual's controls and module parameters against the driver's."""
import re

import manual
import pytest

QUIRKS = manual.section("client-testing", "Quirks", "A recipe for CI")
ALL = manual.section("driver", "All nodes", "Video encoder") + QUIRKS
DECODERS = manual.section("driver", "Both decoders", "Video decoder")


def test_parameters(uml, tmp_path):
    real = uml.shell("/sbin/modinfo -F parm $KAVC_MODULE", tmp_path).stdout
    documented = manual.rows(
        manual.section("driver", "Module parameters", "Formats") + QUIRKS)
    assert set(re.findall(r"^(\w+):", real, re.M)) == set(documented)


@pytest.mark.parametrize("node, headings, least_defaults", [
    ("$KAVC_ENC", ("Video encoder", "JPEG encoder"), 40),
    ("$KAVC_JPEG_ENC", ("JPEG encoder", "Both decoders"), 8),
    ("$KAVC_DEC", ("Video decoder", "JPEG decoder"), 0),
    ("$KAVC_JPEG_DEC", ("JPEG decoder", "Inside"), 0)])
def test_controls(uml, tmp_path, node, headings, least_defaults):
    listing = uml.shell(f"v4l2-ctl -d {node} --list-ctrls", tmp_path).stdout
    real = dict(re.findall(r"^ *(\w+) 0x\w+ (.*)", listing, re.M))
    own = manual.section("driver", *headings)
    text = ALL + own + DECODERS * node.endswith("DEC")
    assert set(real) - manual.literals(text) == set()
    assert set(manual.rows(text)) - set(real) == set()
    defaults = {name: int(word) for name, word in manual.rows(own).items()
                if re.fullmatch(r"-?\d+", word)}
    assert len(defaults) >= least_defaults
    assert defaults == {
        name: int(re.search(r"default=(\S+)", real[name])[1], 0)
        for name in defaults}
