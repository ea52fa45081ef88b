# SPDX-License-Identifier: GPL-2.0
"""The module as a whole: parameters and unloading."""
import re
import subprocess

import pytest

from .machine import RUN


def test_vector_path_and_workers(guest, vector_set, tmp_path):
    controls = guest.shell("v4l2-ctl -d $KAVC_DEC -l", tmp_path).stdout
    assert ("(avx2)" in controls) == bool(guest.emulated or vector_set)
    cpus = 2 if guest.emulated else 1
    assert re.search(f"worker_threads.* value={cpus}", controls)


def in_new_guest(script, folder, *parameters):
    options = [word for value in parameters for word in ("--param", value)]
    return subprocess.run([RUN, *options, "--", "sh", "-ec", script],
                          cwd=folder, capture_output=True, text=True)


def test_parameters(tmp_path):
    result = in_new_guest(
        "echo $KAVC_ENC $KAVC_DEC; v4l2-ctl -d $KAVC_DEC --list-formats -D",
        tmp_path, "encoder_nr=11", "decoder_nr=10", "formats=NV12,XXXX",
        "codecs=H264", "multiplanar=0")
    assert result.stdout.startswith("/dev/video11 /dev/video10\n")
    assert re.findall(r"\]: '(\w+)'", result.stdout) == ["NV12"]
    assert "Multiplanar" not in result.stdout


def test_a_node_without_formats_is_left_out(tmp_path):
    result = in_new_guest(
        "echo $KAVC_ENC $KAVC_JPEG_DEC /dev/video*;"
        "v4l2-ctl -d $KAVC_JPEG_DEC --list-formats-out", tmp_path,
        "codecs=MJPG", "jpeg_encoder_nr=31", "jpeg_decoder_nr=12")
    assert result.stdout.startswith("/dev/video12 /dev/video12 /dev/video31\n")
    assert re.findall(r"\]: '(\w+)'", result.stdout) == ["MJPG"]


@pytest.mark.full
def test_formats_that_are_not_built(tmp_path, monkeypatch):
    monkeypatch.setenv("WITHOUT", "jpeg mpeg2")
    monkeypatch.setenv("BUILD", str(tmp_path / "build"))
    listing = in_new_guest(
        "ls /dev/video*; v4l2-ctl -d $KAVC_ENC --list-formats -l",
        tmp_path).stdout
    assert re.findall(r"/dev/video\d+", listing) == ["/dev/video0",
                                                     "/dev/video1"]
    assert re.findall(r"\]: '(\w+)'", listing) == ["H264", "H263", "MPG4"]
    assert "mpeg4_level" in listing and "mpeg2_" not in listing


@pytest.mark.parametrize("parameter, message", [
    ("formats=XXXX", "formats= names no format"),
    ("codecs=YU12", "codecs= names no format"),
    ("cpu=neon", "cpu=neon cannot be used"),
    ("threads=33", "threads=33 is above 32")])
def test_wrong_parameter(tmp_path, parameter, message):
    result = in_new_guest("true", tmp_path, parameter)
    assert result.returncode == 1
    assert message in result.stderr


def test_unload_and_load_again(guest, clips, tmp_path):
    guest.shell(f"""
        exec 3<>$KAVC_DEC
        if rmmod kavc; then exit 1; fi
        exec 3>&-
        for round in 1 2 3; do
            kavc decode {clips.baseline} --device $KAVC_DEC --null
            rmmod kavc
            test ! -e $KAVC_DEC
            insmod $KAVC_MODULE
        done""", tmp_path)


@pytest.mark.full
def test_no_memory_is_leaked(boot, clips, tmp_path):
    guest = boot("debug")
    guest.shell(f"""
        kavc decode {clips.resizing} --device $KAVC_DEC --null
        kavc encode {clips.y4m} --device $KAVC_ENC -o out.264
        rmmod kavc""", tmp_path)
    leaks = guest.leaks()
    guest.shell("insmod $KAVC_MODULE", tmp_path)
    assert leaks == ""
