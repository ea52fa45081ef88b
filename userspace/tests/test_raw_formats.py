# SPDX-License-Identifier: GPL-2.0
"""Raw formats in the process."""
import subprocess


def test_no_byte_outside_a_line_is_touched(tool):
    report = subprocess.check_output([tool.parent / "tests" / "line_ends"])
    layouts, widths, ends = 12, 70, 2
    assert int(report.split()[0]) == layouts * widths * ends
