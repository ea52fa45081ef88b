# SPDX-License-Identifier: GPL-2.0
"""The bench's pacer does the whole work, in a process and on the nodes."""
import subprocess

import pytest

from userspace.bench.pace import read_chunks, write_chunks

from . import media

WIDTH, HEIGHT, FRAMES = 64, 48, 5
FRAME_SIZE = WIDTH * HEIGHT * 3 // 2


@pytest.mark.parametrize("option", ["", "--lockstep"])
@pytest.mark.parametrize("on_nodes", [False, True])
def test_round_trip(uml, kavc, tool, tmp_path, on_nodes, option):
    media.ffmpeg(*media.pattern(WIDTH, HEIGHT, FRAMES), "-pix_fmt", "nv12",
                 "-f", "rawvideo", tmp_path / "in")
    raw = (tmp_path / "in").read_bytes()
    write_chunks(tmp_path / "raw", (raw[at:at + FRAME_SIZE]
                                    for at in range(0, len(raw), FRAME_SIZE)))
    script = "".join(
        f"{tool.parent}/tests/pacer {direction} {source} {WIDTH}x{HEIGHT} "
        f"{2 * FRAMES} {option} --save {result}" +
        f" --device ${node}" * on_nodes + "\n"
        for direction, source, result, node in (
            ("encode", "raw", "coded", "KAVC_ENC"),
            ("decode", "coded", "decoded", "KAVC_DEC")))
    laps = (uml.shell(script, tmp_path) if on_nodes else subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, capture_output=True, text=True,
        check=True)).stdout.splitlines()

    stream = kavc("encode", "-", "-o", "-", "--software", "--format=NV12",
                  f"--size={WIDTH}x{HEIGHT}", "--preset=fast", "--low-delay",
                  "--crf=27", input=2 * raw).stdout
    frames = kavc("decode", "-", "-o", "-", "--software", "--format=NV12",
                  input=stream).stdout
    assert b"".join(read_chunks(tmp_path / "coded")) == stream
    assert b"".join(read_chunks(tmp_path / "decoded")) == frames
    assert sum(int(lap.split()[2]) for lap in laps) == len(stream + frames)
