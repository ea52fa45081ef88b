# SPDX-License-Identifier: GPL-2.0
"""Seeded streams from all over x264's options decode as FFmpeg decodes them.

KAVC_X264_CASES=N runs N cases in place of the usual ones, and KAVC_X264_SEED
gives the first seed.
"""
import os
import random

import pytest

from decoding import DAMAGED, ffmpeg, run_ffmpeg
from x264_clips import clip, x264

pytest_plugins = "decode_fixture"


def seeds():
    first = int(os.environ.get("KAVC_X264_SEED", 0))
    if count := os.environ.get("KAVC_X264_CASES"):
        return range(first, first + int(count))
    return [pytest.param(first + n, marks=[] if n < 20 else
                         pytest.mark.slow if n < 80 else pytest.mark.full)
            for n in range(600)]


class Case:
    """A clip and a command line for x264, both drawn from a seed."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.profile = rng.choice(["baseline", "main", "high", "high", "high"])
        self.options = ["--profile", self.profile]
        self.interlace = None
        if self.profile != "baseline" and rng.random() < 0.4:
            self.interlace = rng.choice(2 * ["--tff", "--bff"] +
                                        ["--fake-interlaced"])
            self.options.append(self.interlace)
        self.draw_size()
        self.draw_structure()
        self.draw_prediction()
        self.draw_quantiser()
        self.draw_slices()
        self.constrained_mbaff = (self.interlace in ("--tff", "--bff") and
                                  "--constrained-intra" in self.options)
        # There FFmpeg takes the corner of the third Intra 8x8 block to be
        # available with the left edge below it, which Table 6-4 does not.
        if self.constrained_mbaff:
            self.options.append("--no-8x8dct")
        count = rng.choice([4, 8, 12, 12, 20, 36])
        self.frames = clip(seed, self.size, count,
                           speed=rng.choice([0.5, 2, 5, 20]),
                           noise=rng.choice([0, 0, 1, 3, 8, 90]),
                           fade=rng.choice([0, 0, 0.9, -0.6]),
                           combed=bool(self.interlace),
                           cut=rng.randrange(3 * count))

    def maybe(self, chance, *words):
        if self.rng.random() < chance:
            self.options += words

    def one_of(self, option, *values):
        self.options += [option, self.rng.choice(values)]

    def draw_size(self):
        rng = self.rng
        lines = 4 if self.interlace else 2
        most = rng.choice([(24, 24), (400, 40), (40, 300), (208, 160)] +
                          6 * [(128, 112)])
        self.size = (2 * rng.randint(most[0] // 8, most[0] // 2),
                     lines * rng.randint(most[1] // 4 // lines,
                                         most[1] // lines))
        self.visible = self.size
        if min(self.size) > 24 and rng.random() < 0.1:
            left, right = 2 * rng.randrange(5), 2 * rng.randrange(5)
            top, bottom = lines * rng.randrange(3), lines * rng.randrange(3)
            self.options += ["--crop-rect", f"{left},{top},{right},{bottom}"]
            self.visible = (self.size[0] - left - right,
                            self.size[1] - top - bottom)
        if self.profile == "high":
            self.maybe(0.1, "--output-csp", "i400")

    def draw_structure(self):
        self.one_of("--bframes", 0, 1, 2, 3, 3, 5, 16)
        self.one_of("--b-adapt", 0, 0, 1)
        self.one_of("--b-pyramid", "none", "strict", "normal", "normal")
        self.one_of("--ref", 1, 2, 3, 4, 6, 16)
        self.one_of("--keyint", 2, 5, 9, 250, 250, 250)
        self.maybe(0.25, "--open-gop")
        self.maybe(0.1, "--intra-refresh")
        self.maybe(0.3, "--no-scenecut")
        self.maybe(0.15, "--aud")
        self.maybe(0.15, "--pic-struct")
        self.maybe(0.1, "--sps-id", self.rng.randrange(32))

    def draw_prediction(self):
        some = self.rng.sample(["p8x8", "p4x4", "b8x8", "i8x8", "i4x4"], 3)
        self.one_of("--partitions", "all", "all", "none", ",".join(some))
        self.one_of("--direct", "none", "spatial", "temporal", "auto")
        self.one_of("--weightp", 0, 1, 2, 2)
        self.one_of("--subme", 1, 2, 4, 6, 7)
        self.one_of("--me", "dia", "hex", "umh")
        self.maybe(0.3, "--no-weightb")
        self.maybe(0.2, "--constrained-intra")
        self.maybe(0.3, "--no-fast-pskip")

    def draw_quantiser(self):
        rng = self.rng
        if rng.random() < 0.5:
            self.options += ["--qp", rng.randint(1, 51)]
        else:
            self.options += ["--crf", rng.randint(8, 45), "--qpmax", 51]
            self.one_of("--aq-strength", 0.5, 1, 3)
            self.maybe(0.1, "--vbv-maxrate", 200, "--vbv-bufsize", 50,
                       "--nal-hrd", "vbr")
        self.maybe(0.5, "--chroma-qp-offset", rng.randint(-12, 12))
        self.maybe(0.35, "--no-cabac")
        self.maybe(0.25, "--no-8x8dct")
        # x264 picks I_PCM only without its psychovisual tuning.
        self.maybe(0.4, "--no-psy")
        self.one_of("--trellis", 0, 1)
        if self.profile == "high" and rng.random() < 0.35:
            self.draw_matrices()

    def draw_matrices(self):
        self.maybe(0.3, "--cqm", "jvt")
        for name in "4iy", "4ic", "4py", "4pc", "8i", "8p":
            weights = [str(self.rng.randint(8, 80))
                       for _ in range(int(name[0]) ** 2)]
            self.maybe(0.5, f"--cqm{name}", ",".join(weights))

    def draw_slices(self):
        rng = self.rng
        self.maybe(0.4, *rng.choice([("--slices", rng.randint(2, 5)),
                                     ("--slice-max-mbs", rng.randint(1, 17)),
                                     ("--slice-max-size", 200)]))
        self.maybe(0.5, "--deblock",
                   f"{rng.randint(-6, 6)}:{rng.randint(-6, 6)}")
        self.maybe(0.1, "--no-deblock")
        # This is how x264 comes to disable_deblocking_filter_idc 2.
        if "--crf" not in self.options:
            self.maybe(0.2, "--sliced-threads", "--threads", 2)


@pytest.mark.parametrize("seed", seeds())
def test_equals_ffmpeg(decode, seed):
    case = Case(seed)
    stream = x264(case.frames, case.size, *case.options)
    way = decode.any_way(case.rng)
    # x264 then sometimes writes a mode whose neighbours are not available.
    if case.constrained_mbaff and b"unavailable" in run_ffmpeg(stream).stderr:
        decode(stream, *way, status=DAMAGED)
        return
    frames, wanted = decode(stream, *way), ffmpeg(stream)
    # On a rare stream, FFmpeg's vector code differs from its C and from x264.
    if frames != wanted:
        wanted = ffmpeg(stream, "-cpuflags", "0")
    decode.expect(frames, wanted, case.visible,
                  note=" ".join(map(str, way + ["x264"] + case.options)))
