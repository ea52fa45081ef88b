# SPDX-License-Identifier: GPL-2.0
"""The example of a V4L2 client."""
import subprocess

import pytest
from cli_support import frames

from . import media
from .machine import TESTS


@pytest.mark.parametrize("parameters", [
    (), ("stride_alignment=96", "height_alignment=50")], ids=["", "padded"])
def test_v4l2_encode(boot, tmp_path, parameters):
    subprocess.run(["cc", "-Wall", "-Werror", "-o", tmp_path / "encode",
                    TESTS.parent / "examples" / "v4l2_encode.c"], check=True)
    source = b"".join(frames(9, 86, 50))
    (tmp_path / "in.yuv").write_bytes(source)
    boot("uml", *parameters).shell(
        "./encode $KAVC_ENC 86 50 <in.yuv >out.264", tmp_path)
    decoded = media.decode(tmp_path / "out.264")
    assert len(decoded) == len(source) and media.psnr(decoded, source) > 35
