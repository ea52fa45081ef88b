# SPDX-License-Identifier: GPL-2.0
"""The statistics event, debugfs, VIDIOC_LOG_STATUS and the tracepoints."""
import re

import pytest

from . import annexb, media, scenarios, status, v4l2
from .media import FRAMES, HEIGHT, WIDTH
from .test_encoder_node import save

MACROBLOCKS = 16 * 9
COUNTS = "intra", "inter", "skipped", "concealed"
FLAGS = v4l2.KEYFRAME | v4l2.PFRAME | v4l2.BFRAME | v4l2.ERROR


def slice_bytes(stream):
    return sum(len(annexb.payload(unit)) for unit in annexb.nal_units(stream)
               if annexb.nal_type(unit) in annexb.SLICES)


def check_against_buffers(results, events):
    assert [(event["timestamp"], event["sequence"], event["flags"])
            for event in events] == \
        [(result.timestamp * 10 ** 9, number, result.flags & FLAGS)
         for number, result in enumerate(results)]
    for event in events:
        assert sum(event[name] for name in COUNTS) == MACROBLOCKS
        assert event["latency_us"] > 0


def test_both_nodes_say_the_same_of_each_picture(guest, clips, tmp_path):
    qps = {v4l2.KEYFRAME: 20, v4l2.PFRAME: 25, v4l2.BFRAME: 30}
    controls = {**scenarios.CONSTANT_QP, "Video B Frames": 1, **{
        f"H264 {kind}-Frame QP Value": qp
        for kind, qp in zip("IPB", qps.values())}}
    packets, encoded = guest.call(status.encode, clips.raw, WIDTH, HEIGHT,
                                  controls)
    check_against_buffers(packets, encoded)
    assert [(event["bytes"], event["qp"]) for event in encoded] == \
        [(slice_bytes(p.data), qps[p.flags & FLAGS]) for p in packets]
    assert encoded[0]["intra"] == MACROBLOCKS and encoded[1]["skipped"]

    frames, decoded = guest.call(status.decode, save(packets, tmp_path))
    check_against_buffers(frames, decoded)
    for frame, event in zip(frames, decoded):
        for name in "flags", "bytes", "qp", *COUNTS:
            assert event[name] == encoded[frame.timestamp - 1][name]


def test_concealment_is_counted(uml, clips, tmp_path):
    units = annexb.access_units(clips.baseline.read_bytes())
    units[5] = units[5][:len(units[5]) // 2]
    (tmp_path / "damaged.264").write_bytes(b"".join(units))
    frames, events = uml.call(status.decode, tmp_path / "damaged.264")
    check_against_buffers(frames, events)
    assert [event["sequence"] for event in events if event["concealed"]] == [5]


def test_page_and_log(guest, clips):
    page, logged, left = guest.call(status.describe_decoding, clips.baseline)
    # The last work item may end between the two.
    assert page.pop("cpu time").endswith(" ms")
    assert page.items() <= logged.items() and "Worker Threads" in logged
    assert re.fullmatch(r"python[\d.]*\[\d+\] session \d+", page["client"])
    assert page.items() >= {
        "node": "kavc-decoder", "phase": "stopped", "drain": "none",
        "CAPTURE format": "YU12 256x144, stride 256, 55296 bytes",
        "OUTPUT queue": "streaming, 0 waiting, 1 finished, 0 with errors",
        "visible": "256x136 at 0,0", "pictures": "3 I, 9 P, 0 B",
        "coded bytes": str(slice_bytes(clips.baseline.read_bytes())),
        "source changes": "1", "failure": ""}.items()
    assert int(page["core memory"].split()[0]) > 2 * media.FRAME_SIZE
    assert not left


# The User-Mode Linux guests are built without tracing.
@pytest.mark.parametrize("kernel", [
    "stock-6.1", pytest.param("stock-6.12", marks=pytest.mark.full),
    pytest.param("latest", marks=pytest.mark.full)])
def test_tracepoints(boot, clips, kernel):
    events = boot(kernel).call(status.trace, scenarios.decode, clips.baseline)

    def values(name, field, **wanted):
        return [fields[field] for kind, fields in events
                if kind == name and wanted.items() <= fields.items()]

    assert len({fields["session"] for _, fields in events}) == 1
    assert [*dict.fromkeys(values("state", "phase"))] == \
        ["coding", "awaiting_capture", "ending_drain", "stopped"]
    assert values("format", "size", format="YU12")[-1] == "256x144"
    assert values("buffer_queued", "bytes", queue="OUTPUT") == [
        str(len(unit))
        for unit in annexb.access_units(clips.baseline.read_bytes())]
    flags = ["KEYFRAME", "PFRAME", "PFRAME", "PFRAME"] * (FRAMES // 4)
    assert values("picture", "flags") == flags
    assert values("buffer_done", "flags", queue="CAPTURE") == flags + ["LAST"]
