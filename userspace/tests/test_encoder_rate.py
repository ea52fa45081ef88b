# SPDX-License-Identifier: GPL-2.0
"""Rate control: quantisers, bitrates and the VBV buffer."""
import functools

import numpy as np
import pytest
from encoder_models import bitrate_of, underflows
from encoder_support import (black, clip, full, mosaic, noise, psnr, rows,
                             scenery, slow, swirl, text, video)

pytest_plugins = "encoder_fixture"

CIF, QCIF, SMALL = (352, 288), (176, 144), (96, 80)
FOREMAN = "foreman_cif_mpeg4.mp4"
DELAYS = "", slow("--low-delay")
# Values of enum kavc_rate_mode.
AVERAGE, CBR = "rate_mode=1", "rate_mode=3"


@functools.cache
def steady(count):
    return video(scenery, *SMALL, count)


@functools.cache
def eventful():
    """Five seconds at QCIF. Each calm stretch invites a fine quantiser."""
    parts = ((scenery, 25), (black, 20), (noise, 6), (text, 20), (noise, 1),
             (functools.partial(scenery, scene=1), 24), (mosaic, 30),
             (black, 4), (swirl, 20))
    return b"".join(video(kind, *QCIF, count) for kind, count in parts)


@pytest.mark.parametrize("qp", (slow(0), slow(13), 26, slow(51)))
def test_a_constant_qp_is_that_of_every_macroblock(encode, qp):
    stream = encode(steady(10) + video(text, *SMALL, 4), SMALL, f"--qp {qp}")
    assert set(stream.types) == set("IPB") and stream.quantisers() == {qp}


def test_adaptive_quantisation_is_for_the_eye_alone(encode):
    def half_calm(rng, shape, number):
        picture = scenery(rng, shape, number)
        picture[:shape[0] // 2] = 112 + picture[:shape[0] // 2] / 8
        return picture

    frames = video(half_calm, *QCIF, 1)
    calm, busy = {}, {}
    for tune in "", "--tune psnr":
        mbs = encode(frames, QCIF, f"--crf 20 {tune}").macroblocks()[0]
        calm[tune] = np.mean([mb.qp for mb in mbs[:44]])
        busy[tune] = np.mean([mb.qp for mb in mbs[-44:]])
    assert calm[""] < busy[""] - 2
    assert calm["--tune psnr"] == busy["--tune psnr"]


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("rate, reached", (
    ("--crf 1", 20), slow("--crf 51", 30), ("--bitrate 1000", 30),
    slow("--bitrate 100M", 20), slow("--bitrate 100M --cbr", 20)))
def test_qp_limits_hold_and_drop_no_frame(encode, rate, reached, delay):
    stream = encode(steady(10) + video(text, *SMALL, 6), SMALL,
                    f"{rate} --qp-min 20 --qp-max 30 {delay}")
    quantisers = stream.quantisers()
    assert reached in quantisers and quantisers <= set(range(20, 31))


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("mode", ("average", "cbr", slow("capped")))
@pytest.mark.parametrize("name, size, grain, bitrate, options", (
    ("coastguard_qcif_crf23.mp4", QCIF, 0, 100_000, ""),
    slow(FOREMAN, CIF, 0, 500_000, "--preset fast --gop 30"),
    slow(FOREMAN, QCIF, 0, 2_000_000, "--preset fastest"),
    full(FOREMAN, CIF, 0, 100_000, ""),
    full("akiyo_qcif_hevc_qp0.mp4", QCIF, 0, 200_000, "--preset slow"),
    full(FOREMAN, QCIF, 0, 1_000_000, "--gop 1 --profile baseline"),
    full("flower_720p.264", (640, 360), 0, 5_000_000, "--preset fastest"),
    full(FOREMAN, (480, 360), 12, 20_000_000, "--preset fastest")), ids=str)
def test_bitrate_over_ten_seconds(encode, data, name, size, grain, bitrate,
                                  options, mode, delay):
    frames = clip(data / "clips" / name, 300,
                  "scale=%d:%d" % size + f",noise=alls={grain}:allf=t")
    peak = {"average": None, "cbr": bitrate, "capped": bitrate * 3 // 2}[mode]
    rate = {"cbr": "--cbr", "capped": f"--max-bitrate {peak}"}.get(mode, "")
    stream = encode(frames, size,
                    f"--fps 30 --bitrate {bitrate} {rate} {options} {delay}")
    assert len(stream.sizes) == 300
    assert bitrate_of(stream.sizes) == pytest.approx(bitrate, rel=0.03)
    assert not peak or not underflows(stream.sizes, peak, peak)


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("buffer_frames", (2, slow(6), 30, full(60)))
@pytest.mark.parametrize("options, peak", (
    ("--bitrate 300k --cbr", 300_000),
    slow("--bitrate 200k --max-bitrate 300k", 300_000),
    slow("--crf 15 --max-bitrate 600k", 600_000),
    full("--bitrate 100k --cbr --preset fastest --profile baseline", 100_000),
    full("--bitrate 300k --cbr --qp-max 30 --gop 10", 300_000),
    full("--bitrate 300k --cbr --intra-refresh 10", 300_000),
    full("--bitrate 3M --cbr --slice-bytes 1200", 3_000_000)))
def test_the_buffer_survives_cuts_and_noise(encode, options, peak,
                                            buffer_frames, delay):
    buffer = peak * buffer_frames // 30
    stream = encode(eventful(), QCIF,
                    f"--fps 30 {options} --vbv {buffer} {delay}")
    assert not underflows(stream.sizes, peak, buffer)
    # An encoder that sent next to nothing would pass otherwise.
    assert bitrate_of(stream.sizes) > peak / 3


@pytest.mark.parametrize("delay", DELAYS)
def test_a_cap_that_is_never_reached_costs_nothing(encode, delay):
    free, capped = (encode(steady(40), SMALL, f"--crf 23 {cap} {delay}")
                    for cap in ("", "--max-bitrate 20M"))
    assert len(capped) == pytest.approx(len(free), rel=0.02)
    assert psnr(steady(40), capped.frames) == pytest.approx(
        psnr(steady(40), free.frames), abs=0.1)


@pytest.mark.parametrize("low_delay", (slow(0), 1))
def test_frames_are_dropped_only_when_asked(client, low_delay):
    frames = steady(10) + video(noise, *SMALL, 10) + steady(30)
    for skip in 0, 1:
        session = client(
            f"{CBR} bitrate=150000 vbv_size=50000 qp_max=36 scene_cuts=0 "
            f"low_delay={low_delay} frame_skip={skip} create count=50 feed "
            "finish", frames, SMALL)
        stream = session.checked()
        assert sorted(p.cookie for p in session.packets) == list(range(50))
        assert not underflows(session.sizes, 150000, 50000)
        dropped = [p for p in session.packets if not p.size]
        assert bool(dropped) == bool(skip)
    assert max(stream.quantisers()) <= 36
    assert all(10 <= p.cookie < 30 and p.recon < 0 for p in dropped)


def test_the_tool_leaves_out_dropped_frames(encode):
    frames = steady(5) + video(noise, *SMALL, 10) + steady(5)
    stream = encode(frames, SMALL, "--bitrate 150k --cbr --vbv 50k "
                    "--qp-max 36 --no-scene-cuts --frame-skip")
    assert 5 < len(rows(stream.frames, SMALL)) < 20


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("mode", (slow(""), "--cbr"))
@pytest.mark.parametrize("before, after", (
    (400_000, 200_000), full(100_000, 50_000), full(200_000, 400_000)))
def test_a_new_bitrate_takes_hold_within_a_second(encode, data, before, after,
                                                  mode, delay):
    frames = clip(data / "clips" / "coastguard_qcif_crf23.mp4", 270)
    stream = encode(frames, QCIF, f"--fps 30 --preset fast --gop 0 {delay} "
                    f"--bitrate {before} {mode} --bitrate-at 120:{after}")
    sizes = stream.sizes
    assert bitrate_of(sizes[:120]) == pytest.approx(before, rel=0.1)
    assert bitrate_of(sizes[150:180]) == pytest.approx(after, rel=0.15)
    assert bitrate_of(sizes[150:]) == pytest.approx(after, rel=0.05)
    if mode:
        rates = 120 * [before] + 150 * [after]
        assert not underflows(sizes, rates, rates)


@pytest.mark.parametrize("low_delay", (slow(0), 1))
def test_a_smaller_buffer_holds_from_its_packet_on(client, low_delay):
    """The noise arrives with the change."""
    session = client(
        f"{CBR} bitrate=600000 low_delay={low_delay} create count=45 feed "
        "bitrate=150000 vbv_size=20000 reconfigure count=45 feed finish",
        eventful(), QCIF)
    session.checked()
    assert not underflows(session.sizes, 45 * [600000] + 45 * [150000],
                          45 * [600000] + 45 * [20000])


@pytest.mark.parametrize("low_delay", (slow(0), 1))
@pytest.mark.parametrize("mode", (slow(AVERAGE), CBR))
@pytest.mark.parametrize("fps", (15, slow(60)))
def test_the_bitrate_outlasts_a_new_frame_rate(client, fps, mode, low_delay):
    count = 10 * fps
    session = client(
        f"{mode} bitrate=100000 gop=0 low_delay={low_delay} create count=90 "
        f"feed fps={fps} reconfigure count={count} feed finish",
        steady(90 + count), SMALL)
    stream = session.checked()
    assert stream.syntax("time_scale") == [60, 2 * fps]
    assert stream.keys == [0, 90]
    assert bitrate_of(session.sizes[90:], fps) == pytest.approx(100000,
                                                                rel=0.03)
    if mode == CBR:
        assert not underflows(session.sizes, 100000, 100000,
                              90 * [30] + count * [fps])
