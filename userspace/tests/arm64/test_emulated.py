# SPDX-License-Identifier: GPL-2.0
"""NEON under qemu-user, against plain C, official MD5s and this machine."""
import hashlib
import random
import re

import pytest
from encoder_draws import draw_frames, draw_options, draw_size
from encoder_support import clip, mosaic, seeds, swirl, video
from manifests import MAY_BE_DAMAGED, streams
from raw_formats import FORMATS, colours, convert

from userspace.fuzz.targets import TARGETS

from .emulator import PLAIN, SANITIZED, TOP, emulate

pytestmark = pytest.mark.slow
FULL = pytest.mark.full
BUILDS = [pytest.param(PLAIN, id="plain"),
          pytest.param(SANITIZED, id="sanitized", marks=FULL)]

# Larger streams, and those that are not for conformance, are for level full.
SMALL_STREAM = 256 << 10


def with_neon(*arguments, **options):
    return emulate(PLAIN / "kavc", *arguments, "-o", "-", "--software",
                   "--cpu", "neon", **options)


def test_each_avx2_file_has_a_neon_twin():
    def named(isa):
        return {str(path).replace(isa, "*") for folder in ("codec", "kunit")
                for path in (TOP / folder).rglob("*.[ch]")
                if isa in str(path.relative_to(TOP))}

    assert named("avx2") and named("avx2") <= named("neon")


def test_neon_is_the_default():
    assert emulate(PLAIN / "kavc", "devices").endswith(b"process: neon\n")


@pytest.mark.parametrize("build", BUILDS)
def test_kunit(build):
    """The twin tests are among these, and would skip without NEON."""
    runner = build / "tests" / "kunit"
    passed = re.findall(rb"^ *ok \d+ (\S+)$", emulate(runner), re.M)
    assert passed and passed == emulate(runner, "--list").split()


def sized(case):
    path = case.values[0]
    small = not path or (path.parent.name == "conformance" and
                         path.stat().st_size <= SMALL_STREAM)
    return pytest.param(*case.values, id=case.id,
                        marks=[*case.marks, *[FULL] * (not small)])


@pytest.mark.parametrize("path, md5", [
    sized(case) for case in streams(with_md5=True)
    if not case.values[0] or case.values[0].name not in MAY_BE_DAMAGED])
def test_md5(path, md5):
    frames = with_neon("decode", path, "--threads", 2)
    assert hashlib.md5(frames).hexdigest() == md5


@pytest.fixture
def check_encoding(kavc):
    def check(frames, size, options):
        words = ["encode", "-", "--size", "%dx%d" % size, *options.split()]
        here = kavc(*words, "-o", "-", "--software", input=frames).stdout
        same = here == with_neon(*words, "--threads", 2, input=frames)
        assert here and same, options
        return here
    return check


@pytest.mark.parametrize("seed", seeds(0, 24, 120))
def test_drawn_encodings(check_encoding, seed):
    rng = random.Random(seed)
    size = draw_size(rng)
    check_encoding(draw_frames(rng, size), size, draw_options(rng))


@pytest.mark.parametrize("preset", ["fastest", "fast", "balanced", "slow"])
def test_real_clip(check_encoding, data, preset):
    check_encoding(clip(data / "clips" / "foreman_cif_mpeg4.mp4", 20),
                   (352, 288), f"--preset {preset}")


@pytest.mark.parametrize("codec", ["h263 --partitions all", "mpeg4", "mpeg2"])
def test_the_mpeg_encoders(check_encoding, codec):
    size = 128, 96
    check_encoding(video(mosaic, *size, 3) + video(swirl, *size, 5), size,
                   f"--codec {codec} --qp 4 --no-scene-cuts")


@pytest.mark.parametrize("name", ["NV21", "YUYV", "UYVY", "RGB3", "XR24",
                                  "BX24"])
def test_raw_formats(check_encoding, name):
    size = 70, 34
    check_encoding(convert(colours(size, 2), size, "rgb24", FORMATS[name]),
                   size, f"--format {name} --qp 0")


@pytest.mark.parametrize("codec", ["h263", "mpeg4", "mpeg2", "jpeg"])
def test_other_formats(kavc, check_encoding, codec):
    size = 128, 96
    frames = draw_frames(random.Random(1), size)
    options = f"--codec {codec}" + " --partitions all" * (codec == "h263")
    stream = check_encoding(frames, size, options)
    here = kavc("decode", "-", "-o", "-", "--software", input=stream).stdout
    same = here == with_neon("decode", "-", input=stream)
    assert here and same


def spoilt_streams(tool, target, rng):
    good = list(TARGETS[target].make_seeds(tool))
    while True:
        stream = bytearray(rng.choice(good))
        for _ in range(rng.choice((1, 2, 5, 20))):
            stream[rng.randrange(len(stream))] = rng.randrange(256)
        yield stream[:len(stream) - rng.randrange(64)]


def wild_choices(tool, target, rng):
    while True:
        yield rng.randbytes(rng.choice((512, 1024, 2048)))


@pytest.mark.parametrize("target, inputs", [
    ("decoder", spoilt_streams), ("syntax", wild_choices),
    *(pytest.param(name, spoilt_streams, marks=FULL)
      for name in ("h263", "mpeg4", "mpeg2", "jpeg"))])
@pytest.mark.parametrize("build, seed, count", [
    pytest.param(PLAIN, 1, 300, id="plain"),
    pytest.param(PLAIN, 2, 2700, id="plain-long", marks=FULL),
    pytest.param(SANITIZED, 3, 500, id="sanitized", marks=FULL)])
def test_damaged_streams(tool, tmp_path, target, inputs, build, seed, count):
    """The fuzzers' targets abort unless NEON and plain C agree."""
    names = list(map(str, range(count)))
    for name, data in zip(names, inputs(tool, target, random.Random(seed))):
        (tmp_path / name).write_bytes(data)
    report = emulate(build / "replay" / target, *names, cwd=tmp_path)
    assert report.split() == [name.encode() for name in names]
