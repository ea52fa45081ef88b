# SPDX-License-Identifier: GPL-2.0
"""Each target's first inputs. They are the same every time."""
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1] / "tests"

CLIP = "testsrc2=64x64:25,noise=alls=6:allf=t,fade=in:2:6"
X264_OPTIONS = """\
--profile baseline --partitions all --ref 4
--profile baseline --slices 3 --constrained-intra --aud
--preset slow --partitions all --direct temporal
--preset slow --no-cabac --weightp 2 --cqm jvt
--tff --slices 2 --sar 4:3
--bff --no-cabac --direct temporal --constrained-intra
--tff --direct temporal --weightp 2 --ref 4 --partitions all
--output-csp i400 --slice-max-mbs 5
--keyint 4 --open-gop --deblock 3:-2 --crop-rect 2,4,6,8
--keyint 4 --intra-refresh --bframes 0
--qp 1 --seek 7 --preset slow --psy-rd 0
--nal-hrd vbr --vbv-maxrate 99 --vbv-bufsize 99 --colorprim bt709
"""
KAVC_OPTIONS = """\
--preset fastest --profile baseline --aud
--preset fast --low-delay --slice-bytes 120
--preset fast --no-cabac --slice-mbs 3 --gop 4 --no-repeat-headers
--preset balanced --bframes 5 --colour bt709 --full-range
--preset balanced --intra-refresh 4 --bitrate 40k --cbr
--preset slow --refs 4 --crf 30
"""


def pipe(command: list[str | Path], data: bytes = b"") -> bytes:
    result = subprocess.run(command, input=data, capture_output=True)
    if result.returncode:
        sys.exit(f"{command[0]} failed: {result.stderr.decode()}")
    return result.stdout


def streams(tool: Path) -> Iterator[bytes]:
    ffmpeg = ["ffmpeg", "-v", "error"]
    clip = pipe([*ffmpeg, "-f", "lavfi", "-i", CLIP, "-frames:v", "9",
                 "-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe", "-"])
    for options in KAVC_OPTIONS.splitlines():
        yield pipe([tool, "encode", "--software", *options.split(), "-",
                    "-o", "-"], clip)
    for options in X264_OPTIONS.splitlines():
        stream = pipe(["x264", "--threads", "1", "--crf", "32",
                       "--cpu-independent", *options.split(),
                       "--demuxer", "y4m", "-o", "-", "-"], clip)
        # Without x264's long signature, which would draw most mutations.
        yield pipe([*ffmpeg, "-f", "h264", "-i", "-", "-c", "copy", "-bsf:v",
                    "filter_units=remove_types=6", "-f", "h264", "-"], stream)
    # What neither makes: fields, slice groups, MMCO and the like.
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-B", "-m", "streamgen.seeds", folder],
                       cwd=TESTS, check=True)
        yield from map(Path.read_bytes, sorted(Path(folder).iterdir()))


def generator_choices(tool: Path) -> Iterator[bytes]:
    """Any bytes make a well-formed stream."""
    draw = random.Random(1)
    for number in range(400):
        yield draw.randbytes(512 * (1 + number % 4))


def encoder_scripts(tool: Path) -> Iterator[bytes]:
    """Parameters as encoder/params.c reads them, then steps."""
    draw = random.Random(1)
    codecs, parameters, highest, below, above = 5, 47, 0x0c, 0x2e, 0x0e
    # A few small pictures with each parameter at or just past its limits:
    # in H.264, and in each of the other formats in turn.
    for parameter in range(parameters):
        for rate_mode in range(3):
            other = 1 + (parameter + rate_mode) % (codecs - 1)
            for codec, way in ((0, highest), (0, below), (0, above),
                               (other, highest)):
                yield (bytes([0, 0, codec, 4 * rate_mode + parameter % 4, 0, 0,
                              1, parameter, way]) +
                       draw.randbytes(7) + b"\x45")
    # Each format, preset and rate mode with a valid start, then random steps.
    for basis in range(120):
        mode, sides = draw.randrange(256), draw.randbytes(2)
        changes = [bytes([draw.randrange(5, parameters), 0,
                          draw.randrange(256)]) for _ in range(basis % 7)]
        yield (bytes([mode, basis, basis % codecs, basis * 37 % 256, *sides,
                      len(changes)]) +
               b"".join(changes) + draw.randbytes(20 + basis // 2))


def reader_files(tool: Path) -> Iterator[bytes]:
    """Eight bytes of choices, as in readers.c, and a file."""
    decode, piped, raw_size, repeat, large = 0x01, 0x02, 0x04, 0x08, 0x20
    frame = bytes(range(192)) * 2
    y4m = (b"YUV4MPEG2 W16 H16 F25:1 Ip A1:1 C420jpeg XYSCSS=420JPEG\n"
           b"FRAME\n" + frame + b"FRAME Ip\n" + frame)
    stream = b"".join(b"\0\0\0\1" + unit for unit in (
        b"\x67\x42", b"\x68\xce", b"\x65\x88\x84", b"\x65\x21", b"\x41\x9a"))
    files = [(0, y4m), (raw_size, frame), (decode, stream)]
    files += [(0, b"YUV4MPEG2 W7 H9 It C%s\nFRAME\n" % layout + frame)
              for layout in (b"420", b"422", b"411", b"444alpha", b"mono")]
    files += [(decode, head) for head in (
        b"RIFF....AVI ", b"FLV\1", b"\0\0\1\xba", y4m[:20])]
    for container in "h264", "mp4", "mkv", "ts":
        packed = subprocess.check_output(
            [tool, "encode", "-", "-o", "-", "--container", container,
             "--software", "--quiet"], input=y4m)
        files += [(0, packed), (decode, packed)]
    named = 0x40
    files += [(named, y4m), (named | decode, stream)]
    for codec in "h263p", "mpeg4", "mpeg2video", "mpeg1video", "mjpeg":
        for container in "rawvideo", "vob" if "video" in codec else "mov":
            packed = pipe(["ffmpeg", "-i", "-", "-c:v", codec, "-bitexact",
                           "-movflags", "empty_moov", "-f", container, "-"],
                          y4m)
            files += [(0, packed), (decode, packed), (decode, b"?" + packed)]
    analyze = 0x80
    for listing, (flags, file) in enumerate(
            entry for entry in files if entry[0] & decode):
        yield bytes([flags | analyze, listing % 4, 0, 0, 0, 0, 0, 0]) + file
    for flags, file in files:
        yield bytes([flags, 0, 0, 0, 0, 0, 0, 0]) + file
        yield bytes([flags | piped, 1, 0, 0, 3, 9, 0, 0]) + file
        yield bytes([flags | repeat | large, 2, 90, 90, 4, 0, 30, 200]) + file
