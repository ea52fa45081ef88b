# SPDX-License-Identifier: GPL-2.0
"""Sizes, frames and options for the encoder, drawn at random."""
from encoder_support import KINDS, video

PARTITIONS = "16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4"


def draw_size(rng):
    return tuple(2 * rng.randint(8, rng.choice((9, 24, 88, 88)))
                 for _ in "wh")


def draw_frames(rng, size):
    """One to three scenes."""
    return b"".join(
        video(rng.choice(KINDS), *size, rng.randint(1, 14), rng.randrange(99))
        for _ in range(rng.randint(1, 3)))


def draw_rate(rng):
    """Returns the options, and whether they give a VBV buffer."""
    bitrate = rng.choice((5_000, 50_000, 300_000, 2_000_000, 50_000_000))
    vbv = rng.choice(("", f"--vbv {bitrate // rng.choice((1, 5))}"))
    low = rng.randrange(52)
    limits = rng.choice(("", "", f"--qp-min {low} "
                         f"--qp-max {rng.randint(low, 51)}"))
    crf = f"--crf {rng.randrange(52)} {limits}"
    average = f"--bitrate {bitrate} {limits}"
    return rng.choice((
        *2 * [(f"--qp {rng.randrange(52)}", False), (crf, False)],
        (average, False), (f"{average} --cbr {vbv}", True),
        (f"{average} --max-bitrate {2 * bitrate} {vbv}", True),
        (f"{crf} --max-bitrate {bitrate} {vbv}", True)))


def draw_options(rng, profile=None):
    """Never two that contradict each other, which the tool refuses."""
    def maybe(option, *values, chance=0.3):
        taken = rng.random() < chance
        if taken:
            words.append(f"{option} {rng.choice(values or [''])}")
        return taken

    profile = profile or rng.choice(("baseline", "main", "high", "high"))
    rate, buffered = draw_rate(rng)
    words = [rate, "--profile", profile,
             "--preset", rng.choice(("fastest", "fast", "balanced", "slow"))]
    low_delay = maybe("--low-delay")
    skip = buffered and maybe("--frame-skip")
    refresh = maybe("--intra-refresh", 2, 3, 7, 40, chance=0.15)
    if not refresh:
        maybe("--gop", 0, 1, 2, 5, 12, chance=0.4)
        maybe("--refs", 1, 2, 3, 5, 16, chance=0.5)
        maybe("--no-scene-cuts")
    if not low_delay:
        maybe("--lookahead", 0, 1, 4, 20, 60, chance=0.4)
    if not (low_delay or skip or refresh or profile == "baseline"):
        maybe("--bframes", 0, 1, 2, 3, 7, 16, chance=0.5)
    if profile != "baseline":
        maybe("--no-cabac")
        maybe("--no-weighted", chance=0.2)
    if profile == "high":
        maybe("--no-8x8", chance=0.2)
    if "--bitrate" in rate:
        maybe("--bitrate-at", "2:20000", "1:9000,5:5000")
    maybe("--tune", "psnr")
    maybe("--key-frames", "1", "3,4", "2,9,17", chance=0.2)
    maybe("--partitions", "all",
          ",".join(rng.sample(PARTITIONS, rng.randint(1, 7))), chance=0.5)
    maybe("--range", 1, 4, 64, 1024)
    maybe("--level", "1.1", "3", "3.1", "4.1", "5.2")
    maybe("--fps", 1, 25, "30000/1001", 170)
    maybe("--slice-mbs", 1, 2, 7, 30, chance=0.2)
    maybe("--slice-bytes", 100, 300, 1400, chance=0.2)
    maybe("--aud", chance=0.2)
    maybe("--no-repeat-headers", chance=0.2)
    return " ".join(words)
