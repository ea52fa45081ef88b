# SPDX-License-Identifier: GPL-2.0
"""kavc study: its folder, its verdicts, its page, and awkward clips."""
import csv
import operator
import re
import resource
import signal
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from browser import open_page
from cli_support import (FRAME_BYTES, PATIENCE, ffmpeg, frames, only_line,
                         to_nv12, y4m)

QCIF = 176, 144
MARKUP = "<img src=x onerror=\"console.error(1)\">&amp;'.y4m"
FORMULA = "=1+2,3.y4m"
# The least that writes a page.
BRIEF = "--only", 6, "--length", 1


def table(folder, name):
    with open(folder / f"{name}.csv", newline="") as file:
        return list(csv.DictReader(file))


def column(folder, name, heading, **wanted):
    return [float(row[heading]) for row in table(folder, name)
            if wanted.items() <= row.items()]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_finite(folder):
    for name, data in contents(folder).items():
        text = re.sub(rb"base64,[^']*", b"", data)
        assert not re.search(rb"(?i)(?<![a-z])(nan|inf)(?![a-y])", text), name


def holds(rule, value):
    words = rule.replace("%", "").split()
    if words[0] == "from":
        return float(words[1]) <= value <= float(words[3])
    compare = {"above": operator.gt, "below": operator.lt,
               "exactly": operator.eq}[words[0]]
    return compare(value, float(words[1]))


def assert_verdicts_follow(folder):
    """Returns them, by experiment and number."""
    claims, verdicts = {}, {}
    for row in table(folder, "claims"):
        claims.setdefault(f"{row['experiment']}.{row['number']}",
                          []).append(row)
    for name, rows in claims.items():
        seen = {holds(row["rule"], float(row["value"]))
                for row in rows if row["value"]}
        verdicts[name] = ("undecided", "agrees", "disagrees", "partly")[
            (True in seen) + 2 * (False in seen)]
        assert {row["verdict"] for row in rows} == {verdicts[name]}, name
    return verdicts


@pytest.fixture(scope="module")
def generated(kavc, tmp_path_factory):
    """The whole study of two frames, with what it said."""
    folder = tmp_path_factory.mktemp("study") / "new"
    return folder, kavc("study", "-o", folder, "--length", 2, "--threads", 3)


def test_whole_study_of_a_generated_clip(generated):
    folder, result = generated
    page = (folder / "index.html").read_text()
    assert not result.stdout
    for number in range(1, 9):
        assert f"100% of experiment {number}," in result.stderr
        assert f"<section id=experiment-{number}>" in page

    figures = re.findall(r"<figure id='([\w-]+)'", page)
    assert set(contents(folder)) == {"index.html", "claims.csv"} | {
        f"{name}.{kind}" for name in figures for kind in ("csv", "svg")}
    for name in figures:
        assert all(all(row.values()) for row in table(folder, name)), name
        assert ElementTree.parse(folder / f"{name}.svg").find(".//{*}path") \
            is not None
    assert_finite(folder)
    verdicts = assert_verdicts_follow(folder)
    assert re.findall(r"class='verdict (\w+)'", page) == list(
        verdicts.values())
    # The exact searches are so on any clip, and Huffman's bound is a theorem.
    assert {verdicts[name] for name in ("4.2", "7.1", "8.1")} == {"agrees"}

    # Text 2 counts 256 operations for each vector and size, and 1792 in all.
    assert column(folder, "1-operations", "operations_per_mb") == (
        pytest.approx(np.array([256, 256, 256, 1792]) * 15 ** 2, rel=0.01))
    for size in "16x16", "8x8", "4x4":
        used = {row["part"] for row in table(folder, "1-sizes")
                if row["series"] == f"fixed {size}" and float(row["percent"])}
        assert used - {"skipped", "intra"} == {size}


@pytest.mark.slow
def test_threads_and_vectors_change_nothing(kavc, generated, tmp_path):
    result = kavc("study", "-o", tmp_path, "--length", 2, "--threads", 1,
                  "--cpu", "scalar", "--quiet")
    assert not result.stderr
    assert contents(tmp_path) == contents(generated[0])


@pytest.mark.slow
def test_points_are_those_of_real_streams(kavc, tmp_path):
    """By `kavc encode` with the same settings, and FFmpeg's decoder."""
    pictures = frames(3, *QCIF)
    clip = y4m(pictures, "F30000:1001", size=QCIF)
    kavc("study", "-o", tmp_path, "-", "--only", 3, input=clip)
    stream = kavc("encode", "-", "-o", "-", "--software", "--codec", "mpeg4",
                  "--qp", 7, "--partitions", "16x16,8x8", "--low-delay",
                  input=clip).stdout
    decoded = ffmpeg("-f", "m4v", "-i", "-", "-fps_mode", "passthrough",
                     "-f", "rawvideo", "-", stdin=stream)
    ours, theirs = (np.frombuffer(data, np.uint8).reshape(3, -1)[:, :176 * 144]
                    for data in (b"".join(pictures), decoded))
    point = {"series": "MPEG-4", "qp": "7"}
    assert column(tmp_path, "3-formats", "kbit_per_s", **point) == [
        pytest.approx(len(stream) * 8 / 3 * 30 / 1001)]
    assert column(tmp_path, "3-formats", "psnr_db", **point) == [pytest.approx(
        10 * np.log10(255 ** 2 / np.mean((1.0 * ours - theirs) ** 2)),
        abs=0.1)]


@pytest.mark.parametrize("level, count", [
    (128, 1), pytest.param(128, 2, marks=pytest.mark.slow),
    pytest.param(0, 2, marks=pytest.mark.slow)])
def test_flat_clip(kavc, tmp_path, level, count):
    kavc("study", "-o", tmp_path, "-",
         input=y4m([bytes([level]) * FRAME_BYTES] * count))
    assert_finite(tmp_path)
    verdicts = assert_verdicts_follow(tmp_path)
    assert verdicts["6.1"] == verdicts.get("4.1", "undecided") == "undecided"
    page = (tmp_path / "index.html").read_text()
    assert page.count("one frame has no motion") == 4 * (count == 1)


@pytest.mark.slow
def test_levels_of_two_bytes(kavc, tmp_path):
    squares = np.random.default_rng(1).integers(0, 2, (2, 14, 11)) * 255
    pictures = [bytes(np.kron(one, np.ones((16, 16)))[:216].astype(np.uint8))
                for one in squares]
    kavc("study", "-o", tmp_path, "-", "--only", 7,
         input=y4m(pictures, size=QCIF))
    assert all(column(tmp_path, "7-coders", "bits", part="symbols"))


def test_every_kind_of_input_gives_the_same(kavc, tmp_path):
    picture, = frames(1)

    def gains(*options, clip):
        kavc("study", "-o", tmp_path, "-", *BRIEF, *options, input=clip)
        assert "scaled from 64&times;48" in (
            tmp_path / "index.html").read_text()
        return column(tmp_path, "6-gains", "gain_db")

    expected = gains(clip=y4m([picture]))
    assert gains("--size", "64x48", clip=picture) == expected
    assert gains("--size", "64x48", "--format", "nv12",
                 clip=to_nv12(picture)) == expected
    stream = kavc("encode", "-", "-o", "-", "--software", "--qp", 0,
                  input=y4m([picture])).stdout
    assert gains(clip=stream) == pytest.approx(expected, abs=0.1)


@pytest.fixture
def awkward(tmp_path):
    """Clips whose names must stay text."""
    paths = [tmp_path / MARKUP, tmp_path / FORMULA]
    for path in paths:
        path.write_bytes(y4m(frames(2)))
    return paths


def test_names_stay_text(kavc, tmp_path, awkward):
    folder = tmp_path / "out"
    kavc("study", "-o", folder, *awkward, *BRIEF)
    for name in "claims", "6-gains", "6-compaction":
        assert {row["clip"] for row in table(folder, name)} - {""} == {
            MARKUP, "'" + FORMULA}
    assert "<img src=x" not in (folder / "index.html").read_text()
    texts = list(ElementTree.parse(folder / "6-gains.svg").getroot()
                 .itertext())
    assert FORMULA in texts and "\u2026" + MARKUP[-34:] in texts


@pytest.mark.slow
def test_page_in_chromium(kavc, tmp_path, awkward):
    kavc("study", "-o", tmp_path / "out", *awkward)
    with open_page(tmp_path / "out" / "index.html") as page:
        def each(selector, expression):
            return page.evaluate(f"[...document.querySelectorAll('{selector}')"
                                 f"].map(e => {expression})")

        assert each(".clips b", "e.textContent") == [MARKUP, FORMULA]
        assert each("img", "e.naturalWidth") == [176, 176]
        assert len(each("section", "1")) == 8
        for link in each("a", "e.getAttribute('href')"):
            assert (each(link, "1") if link.startswith("#")
                    else (tmp_path / "out" / link).is_file()), link
        # Whatever a panel draws lies inside it.
        assert all(each(".panels svg", """(b => b.width > 100 && b.x >= 0 &&
            b.y >= 0 && b.x + b.width <= e.viewBox.baseVal.width &&
            b.y + b.height <= e.viewBox.baseVal.height)(e.getBBox())"""))
        for width in 1280, 380:
            page.resize(width, 800)
            assert each("html", "e.scrollWidth") == [width]
        assert not page.errors and not page.requests


def test_damaged_clip_is_studied_as_far_as_it_goes(kavc, tmp_path):
    result = kavc("study", "-o", tmp_path, "-", "--only", 6, "--quiet",
                  input=y4m(frames(2))[:-1], status=3)
    assert "frame 2 is cut off" in only_line(result)
    assert "frame 2 is cut off" in (tmp_path / "index.html").read_text()


@pytest.mark.parametrize("words, status, cause", [
    ("", 2, "no folder"),
    ("-o -", 2, "a study is a folder"),
    ("-o out --length 0", 2, "--length 0"),
    ("-o out --only 9", 2, "--only 9"),
    ("-o out --only 1,", 2, "--only 1,"),
    ("-o out absent.y4m", 1, "absent.y4m"),
    ("-o out file", 2, "--size"),
    ("-o out file --size 99999x2", 1, "above the limit"),
    ("-o file --length 1", 1, "Not a directory"),
    ("-o absent/out --length 1", 1, "cannot make the folder absent/out"),
])
def test_refusals(kavc, tmp_path, words, status, cause):
    (tmp_path / "file").write_text("raw samples")
    result = kavc("study", *words.split(), status=status, cwd=tmp_path)
    assert cause in only_line(result)
    assert list(contents(tmp_path)) == ["file"]


def test_failure_leaves_the_last_study(kavc, tool, tmp_path):
    kavc("study", "-o", tmp_path, *BRIEF)
    before = contents(tmp_path)

    # The page alone is larger than this.
    result = kavc("study", "-o", tmp_path, "--only", 6, "--length", 2,
                  status=1, preexec_fn=lambda: resource.setrlimit(
                      resource.RLIMIT_FSIZE, (12000, 12000)))
    assert "cannot write" in result.stderr and contents(tmp_path) == before

    with subprocess.Popen(
            [tool, "study", "-o", tmp_path, "--length", "8"],
            stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(
                signal.SIGINT, signal.SIG_DFL)) as process:
        assert b"running" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == -signal.SIGINT
    assert contents(tmp_path) == before


@pytest.mark.full
def test_four_clips(kavc, data, tmp_path):
    """The study of the manual, whose plots are those in the folder."""
    # kavc reads neither HEVC nor MPEG-4's Advanced Simple Profile.
    for name, file in (("Akiyo", "akiyo_qcif_hevc_qp0.mp4"),
                       ("Foreman", "foreman_cif_mpeg4.mp4")):
        ffmpeg("-i", data / "clips" / file, "-frames:v", "100", "-fps_mode",
               "passthrough", "-f", "yuv4mpegpipe", tmp_path / name)
    for name in "Coastguard", "Container":
        (tmp_path / name).symlink_to(
            data.resolve() / "clips" / f"{name.lower()}_qcif_crf23.mp4")
    folder = tmp_path / "study"
    kavc("study", "-o", folder, "Akiyo", "Coastguard", "Container", "Foreman",
         cwd=tmp_path)
    assert (folder / "index.html").read_text().count("100 frames at") == 4
    assert_finite(folder)
    verdicts = assert_verdicts_follow(folder)
    assert "undecided" not in verdicts.values()
    assert {verdicts[name] for name in (
        "1.1", "1.3", "2.4", "3.1", "3.2", "4.2", "5.4", "7.3", "8.1")} == {
            "agrees"}
