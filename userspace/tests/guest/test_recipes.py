# SPDX-License-Identifier: GPL-2.0
"""Runs each command of the documentation's client recipes as it is written.

Every command needs exactly one check below, which says what it must produce.
"""
import re
import subprocess
from collections import namedtuple

import pytest

from . import media, recipes
from .machine import FIRST_TIMEOUT
from .recipes import FILM_FRAMES, FRAMES, HEIGHT, RUN, TOP, WIDTH

COMMANDS = recipes.all_commands()
RELEASES = "host", "debian-13"
# A command that starts so boots a guest of its own choice.
RUNNERS = RUN, "userspace/vm/run"

# A guest has no screen, no sound and no camera.
MPV_CONFIG = """vo=null
ao=null
untimed
vf=lavfi=showinfo
msg-level=ffmpeg=v
"""
STAND_INS = """export MPV_HOME=$PWD
rpicam-vid() { ffmpeg -v error %s -f rawvideo -; }
""" % " ".join(media.pattern(1280, 720, FRAMES))
CAMERA_ELEMENT = "libcamerasrc", f"videotestsrc num-buffers={FRAMES}"

Recipe = namedtuple("Recipe", "pattern check releases fails full")
RECIPES = []


def recipe(pattern, releases=RELEASES, fails=False, full=True):
    """Registers the check of the one command that matches the pattern."""
    def register(check):
        RECIPES.append(Recipe(pattern, check, releases, fails, full))
        return check
    return register


def commands_of(entry):
    return [command for command in COMMANDS
            if re.search(entry.pattern, command, re.S)]


def assert_same(output, stream):
    assert media.md5(output) == media.md5(media.decode(stream))


def assert_close(stream, frames, width=WIDTH, height=HEIGHT):
    assert media.worst_plane_psnr(media.decode(stream), frames, width,
                                  height) > 30


def assert_plays(path, width, height, frames):
    stream = media.probe(path)
    assert (stream["width"], stream["height"]) == (width, height)
    assert len(media.decode(path)) == frames * width * height * 3 // 2


def assert_has_sound(path):
    assert media.ffmpeg("-i", path, "-map", "0:a", "-f", "s16le", "-")


def assert_mpv_showed(log, frames):
    assert "on card 'kavc-decoder'" in log and "software decoding" not in log
    assert log.count(" checksum:") == frames


@recipe("=live.264")
def v4l2_ctl_live(folder, log):
    assert_close(folder / "live.264", (folder / "in.yuv").read_bytes())


@recipe("=film.264")
def v4l2_ctl_film(folder, log):
    assert_close(folder / "film.264", (folder / "in.yuv").read_bytes())
    assert "B" in media.picture_types(folder / "film.264")


@recipe("--stream-to=out.yuv")
def v4l2_ctl_decode(folder, log):
    assert_same((folder / "out.yuv").read_bytes(), folder / "in.264")


@recipe("=out.m2v")
def v4l2_ctl_mpeg2(folder, log):
    assert_close(folder / "out.m2v", (folder / "in.yuv").read_bytes())
    assert "B" in media.picture_types(folder / "out.m2v")


@recipe("=out.mjpeg")
def v4l2_ctl_jpeg(folder, log):
    assert media.psnr(
        media.decode(folder / "out.mjpeg", "-v", "error", "-pix_fmt",
                     "yuv420p"), (folder / "in.yuv").read_bytes()) > 35


@recipe("=webcam.yuyv")
def v4l2_ctl_webcam(folder, log):
    assert media.psnr((folder / "webcam.yuyv").read_bytes(), media.decode(
        folder / "webcam.mjpeg", "-v", "error", "-pix_fmt", "yuyv422", "-vf",
        "scale=in_range=pc:out_range=pc")) > 50


@recipe("=webcam.m4v")
def gstreamer_webcam(folder, log):
    assert_plays(folder / "webcam.m4v", 320, 240, FRAMES)


@recipe("=still.jpg")
def gstreamer_still(folder, log):
    assert_plays(folder / "still.jpg", 640, 360, 1)


@recipe(" phone.3gp")
def ffmpeg_h263(folder, log):
    assert_plays(folder / "phone.3gp", 352, 288, FRAMES)


@recipe(" simple.yuv")
def ffmpeg_mpeg4_from_mp4(folder, log):
    assert media.psnr((folder / "simple.yuv").read_bytes(),
                      media.decode(folder / "simple.mp4")) > 48


@recipe("=pattern.mp4")
def gstreamer_encode(folder, log):
    assert_plays(folder / "pattern.mp4", 640, 360, 30)
    assert media.probe(folder / "pattern.mp4")["profile"] == "High"


@recipe("=transcoded.mkv", full=False)
def gstreamer_transcode(folder, log):
    assert_close(folder / "transcoded.mkv", media.decode(folder / "in.mp4"))


@recipe("=shared.264")
def gstreamer_dmabuf(folder, log):
    assert_close(folder / "shared.264", media.decode(folder / "720p.mp4"),
                 1280, 720)


@recipe("^gst-launch-1.0 -v playbin")
def playbin(folder, log):
    assert "v4l2h264dec0.GstPad:src" in log and "Got EOS" in log


@recipe("^GST_PLUGIN_FEATURE_RANK")
def playbin_in_software(folder, log):
    assert "v4l2h264dec" not in log
    assert "video/x-raw" in log and "Got EOS" in log


@recipe(" encoded.mp4")
def ffmpeg_encode(folder, log):
    assert_close(folder / "encoded.mp4", (folder / "in.yuv").read_bytes())


@recipe(" decoded.y4m")
def ffmpeg_decode(folder, log):
    assert_same(media.decode(folder / "decoded.y4m"), folder / "in.mp4")


@recipe(" transcoded.mp4", full=False)
def ffmpeg_transcode(folder, log):
    assert_close(folder / "transcoded.mp4", media.decode(folder / "in.mp4"))
    assert_has_sound(folder / "transcoded.mp4")


@recipe("^mpv --hwdec=v4l2m2m-copy film.mp4")
def mpv(folder, log):
    assert "Using hardware decoding" in log
    assert_mpv_showed(log, FILM_FRAMES)


@recipe("libcamerasrc")
def camera_pipeline(folder, log):
    assert_plays(folder / "camera.mp4", 1280, 720, FRAMES)


@recipe("^rpicam-vid")
def camera_pipe(folder, log):
    assert_close(folder / "camera.264", media.ffmpeg(
        *media.pattern(1280, 720, FRAMES), "-f", "rawvideo", "-"), 1280, 720)


@recipe("--clients debian-13 .*v4l2-compliance")
def compliance(folder, log):
    assert re.findall(r"^Total for .*(Failed: \d+, Warnings: \d+)", log,
                      re.M) == ["Failed: 0, Warnings: 0"] * 2


@recipe("--kernel stock-6.1 .*v4l2-compliance")
def old_compliance(folder, log):
    compliance(folder, log)


@recipe(" patient.yuv")
def tool_decode(folder, log):
    assert_same((folder / "patient.yuv").read_bytes(), folder / "in.264")


@recipe("=cropped.yuv")
def gstreamer_raw_file(folder, log):
    assert_same((folder / "cropped.yuv").read_bytes(), folder / "in.264")


@recipe("=out.nv12")
def gstreamer_nv12(folder, log):
    assert media.md5((folder / "out.nv12").read_bytes()) == media.md5(
        media.decode(folder / "720p.mp4", "-pix_fmt", "nv12"))


@recipe("=relabelled.yuv")
def gstreamer_display_p3(folder, log):
    assert_same((folder / "relabelled.yuv").read_bytes(), folder / "p3.mp4")


@recipe("=reordered.mp4", releases=["debian-13"])
def gstreamer_b_pictures(folder, log):
    assert "B" in media.picture_types(folder / "reordered.mp4")
    assert media.frame_times(folder / "reordered.mp4") == pytest.approx(
        [frame * 1000 / 30 for frame in range(30)], abs=1)


@recipe("=ahead.264")
def gstreamer_look_ahead(folder, log):
    assert_plays(folder / "ahead.264", 320, 240, 70)


@recipe(" plain.264")
def end_of_stream_unit(folder, log):
    def parses(name):
        return not subprocess.run(
            "gst-launch-1.0 fdsrc ! h264parse ! video/x-h264,alignment=au ! "
            "fakesink".split(), input=(folder / name).read_bytes(),
            capture_output=True).returncode

    assert parses("plain.264") and not parses("ended.264")
    assert_same(media.decode(folder / "plain.264"), folder / "ended.264")


@recipe(" resized.yuv")
def ffmpeg_change_of_size(folder, log):
    assert media.md5((folder / "resized.yuv").read_bytes()) == media.md5(
        media.decode(folder / "resizing.ts", "-noautoscale"))


@recipe("^mpv .* resizing.ts")
def mpv_change_of_size(folder, log):
    assert "on card 'kavc-decoder'" in log and "End of file" in log
    assert re.findall(r"VO: \[null\] (\w+)", log) == ["256x136", "136x328"]


@recipe(" timed.y4m")
def ffmpeg_bare_stream(folder, log):
    assert_same(media.decode(folder / "timed.y4m"), folder / "in.264")


@recipe(" part.mp4")
def ffmpeg_crop(folder, log):
    assert_close(folder / "part.mp4", media.decode(
        folder / "in.mp4", "-vf", "crop=426:240"), 426, 240)


@recipe(" muxed.mkv")
def ffmpeg_late_audio(folder, log):
    assert_close(folder / "muxed.mkv", media.decode(folder / "late.mkv"), 128,
                 96)
    assert_has_sound(folder / "muxed.mkv")


@recipe("-abort_on", releases=["debian-13"], fails=True)
def ffmpeg_refused_stream(folder, log):
    assert "POLLERR" in log and "Conversion failed" in log


@recipe("--loop-playlist")
def mpv_loop(folder, log):
    assert_mpv_showed(log, 2 * FILM_FRAMES)


@recipe("^mpv --vd=h264_v4l2m2m in.mp4")
def mpv_short_clip(folder, log):
    assert_mpv_showed(log, FRAMES)


@recipe("stride_alignment=")
def awkward_buffers(folder, log):
    assert_same((folder / "out.yuv").read_bytes(), folder / "in.264")


@recipe("error_buffer=3 -- ")
def damaged_frame(folder, log):
    assert log.count("driver decode error") == 1
    assert_same((folder / "out.yuv").read_bytes(), folder / "in.264")


@recipe("error_mode=2")
def fatal_error(folder, log):
    assert "ERROR: from element" in log


@recipe("strict=1")
def strict_mode(folder, log):
    assert_same((folder / "out.yuv").read_bytes(), folder / "in.264")


@recipe(f"^{RUN} --timeout")
def devices(folder, log):
    assert len(re.findall(r"^\t/dev/video\d+", log, re.M)) == 4


def cases():
    for entry in RECIPES:
        on_host = any(command.startswith(RUNNERS)
                      for command in commands_of(entry))
        for release in ["host"] if on_host else entry.releases:
            full = entry.full or release != "host"
            yield pytest.param(entry, release,
                               id=f"{entry.check.__name__}-{release}",
                               marks=pytest.mark.full if full else ())


def test_every_command_has_one_check():
    assert sorted(command for entry in RECIPES
                  for command in commands_of(entry)) == sorted(COMMANDS)
    assert [entry.pattern for entry in RECIPES
            if len(commands_of(entry)) != 1] == []


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("inputs")


@pytest.mark.parametrize("entry, release", cases())
def test_recipe(request, boot, store, tmp_path, entry, release):
    command, = commands_of(entry)
    recipes.link_inputs(command, store, tmp_path)
    if command.startswith(RUNNERS):
        (tmp_path / "userspace").symlink_to(TOP / "userspace")
        result = subprocess.run(["bash", "-ec", command], cwd=tmp_path,
                                capture_output=True, text=True,
                                errors="replace", timeout=FIRST_TIMEOUT,
                                env=request.getfixturevalue("packaged"))
    else:
        (tmp_path / "mpv.conf").write_text(MPV_CONFIG)
        result = boot("uml", clients=release).shell(
            f"set -o pipefail\n{STAND_INS}{command.replace(*CAMERA_ELEMENT)}",
            tmp_path, status=None)

    log = result.stdout + result.stderr
    assert bool(result.returncode) == entry.fails, log
    entry.check(tmp_path, log)
