# SPDX-License-Identifier: GPL-2.0
"""The page of `kavc analyze`, as a file and in Chromium."""
import base64
import json
import random
import re

import pytest

from analysis_support import analyze
from browser import open_page
from cli_support import ffmpeg, frames, psnr, y4m
from x264_clips import clip, x264

NAME = "<img src=x onerror=alert(1)>&amp;<!--<script>\"'.264"
SIZE = 112, 96

# Ends once the picture that an action asks for is drawn.
ACT = """(async () => {
    %s;
    const title = `Picture ${state.sequence[state.index].picture}:`;
    while (!byId("picture-title").textContent.startsWith(title))
        await new Promise(go => setTimeout(go, 5));
    return [byId("picture-title").textContent, byId("picture").toDataURL()];
})()"""
SET = """Object.assign(byId("%s"), %s).dispatchEvent(new Event("change"))"""


def data_of(page):
    return json.loads(re.search(rb'id="data">(.*?)</script>', page, re.S)[1])


def press(page, key):
    for kind in "keyDown", "keyUp":
        page.call("Input.dispatchKeyEvent", type=kind, key=key)


@pytest.fixture(scope="module")
def stream():
    return x264(clip(3, SIZE, 7), SIZE, "--bframes", 2, "--b-adapt", 0,
                "--no-scenecut", "--partitions", "all")


def test_images_are_the_frames(kavc, stream):
    data = data_of(kavc("analyze", "-", "--html", "-", input=stream).stdout)
    pictures = sorted(data["pictures"], key=lambda picture: picture["frame"])
    images = b"".join(base64.b64decode(p["image"]) for p in pictures)
    shown = ffmpeg("-f", "mjpeg", "-i", "-", "-pix_fmt", "yuv420p", "-f",
                   "rawvideo", "-", stdin=images)
    assert psnr(shown, kavc("decode", "-", "-o", "-", "--software",
                            input=stream).stdout) > 40


@pytest.fixture(scope="module")
def long_stream(kavc):
    return kavc("encode", "-", "-o", "-", "--software", "--preset", "fastest",
                input=y4m(frames(5, 16, 16) * 420, size=(16, 16))).stdout


def test_long_stream(kavc, long_stream):
    result = kavc("analyze", "-", "--html", "-", input=long_stream)
    data = data_of(result.stdout)
    assert len(data["pictures"]) == 600 and "--frames" in result.stderr
    assert [column[0] for column in data["columns"]] == 525 * [4]
    assert sum(sum(column[2:]) for column in data["columns"]) == (
        8 * len(long_stream))
    data = data_of(kavc("analyze", "-", "--html", "-", "--frames", "2000-2002",
                        input=long_stream).stdout)
    assert [p["picture"] for p in data["pictures"]] == [2000, 2001, 2002]
    assert all(picture["image"] for picture in data["pictures"])


@pytest.mark.slow
def test_large_pictures(kavc):
    noise = random.Random(1).randbytes(2560 * 1440 * 3 // 2)
    stream = kavc("encode", "-", "-o", "-", "--software", "--size", "1440p",
                  "--codec", "mpeg4", "--preset", "fastest", "--qp", 31,
                  input=40 * noise).stdout
    page = kavc("analyze", "-", "--html", "-", input=stream).stdout
    assert 16 < len(page) / 2 ** 20 < 18
    assert 1 < len(data_of(page)["pictures"]) < 40


@pytest.mark.slow
def test_in_chromium(kavc, stream, tmp_path):
    (tmp_path / NAME).write_bytes(stream)
    kavc("analyze", tmp_path / NAME, "--html", tmp_path / "page.html")
    pictures = analyze(kavc, stream)["pictures"]
    with open_page(tmp_path / "page.html", height=1600) as page:
        def act(script=""):
            return page.evaluate(ACT % script)

        assert page.evaluate("byId('name').textContent") == NAME
        assert page.evaluate("document.title").startswith(NAME)
        assert not page.evaluate("document.images.length")

        title, drawing = act()
        assert title == "Picture 0: I"
        assert act(SET % ("modes", "{checked: false}"))[1] != drawing
        title, drawing = act("byId('next').click()")
        assert title == "Picture 1: P"
        drawings = {drawing} | {act(SET % change)[1] for change in [
            ("vectors", "{checked: false}"), ("blocks", "{checked: false}"),
            ("shade", "{value: 'kind'}"), ("shade", "{value: 'qp'}"),
            ("shade", "{value: 'bits'}"), ("zoom", "{value: 4}")]}
        assert len(drawings) == 7

        box = page.evaluate("byId('picture').getBoundingClientRect().toJSON()")
        page.call("Input.dispatchMouseEvent", type="mouseMoved",
                  x=box["x"] + 4 * 40, y=box["y"] + 4 * 20)
        mb = pictures[1]["macroblocks"][7 + 2]
        assert page.evaluate("byId('mb-title').innerText") == "Macroblock 2, 1"
        facts = page.evaluate("byId('mb-facts').innerText")
        assert f"QP\t{mb['qp']}\nmode\t{mb['mode_bits']}\n" in facts

        drawn = page.evaluate("state.mbs.map(mb => mb.blocks.map(b => ["
                              "b.x, b.y, b.width, b.height, b.mode ?? null,"
                              "...b.vectors.map(v => [4 * v.x, 4 * v.y])]))")
        assert drawn == [[
            [b["x"], b["y"], b["width"], b["height"], b.get("intra_mode"),
             *[b[name] for name in ("mv0", "mv1") if name in b]]
            for b in mb["blocks"]] for mb in pictures[1]["macroblocks"]]

        act(SET % ("order", "{value: 'display'}"))
        press(page, "ArrowLeft")
        before, = (p for p in pictures if p["frame"] == 2)
        assert act()[0] == f"Picture {before['picture']}: B"
        page.resize(400, 800)
        assert page.evaluate("document.documentElement.scrollWidth") == 400
        assert not page.errors and not page.requests


@pytest.mark.slow
def test_other_streams_in_chromium(kavc, long_stream, tmp_path):
    path = tmp_path / "page.html"
    kavc("analyze", "-", "--html", path, input=long_stream)
    with open_page(path) as page:
        assert "mean of 4" in page.evaluate("byId('whole').innerText")
        assert page.evaluate(ACT % "show(1e6)")[0].startswith("Picture 599")
        still = kavc("encode", "-", "-o", "-", "--software", "--codec", "jpeg",
                     "--size", "3x1", input=7 * b"\x80").stdout
        kavc("analyze", "-", "--html", path, input=still)
        page.load(path)
        assert page.evaluate(ACT % "")[0] == "Picture 0: I"
        assert not page.errors and not page.requests
