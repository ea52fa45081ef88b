# SPDX-License-Identifier: GPL-2.0
"""Seeded clips with motion, noise and fades, and x264 to encode them."""
import subprocess

import numpy as np

SIDE = 128


def texture(rng):
    """Waves under rectangles, at twice the resolution for half-pel motion."""
    y, x = np.ogrid[:2 * SIDE, :2 * SIDE]
    image = 128.0
    for _ in range(3):
        across, down = rng.integers(-9, 10, 2) * np.pi / SIDE
        image = image + rng.uniform(8, 35) * np.sin(across * x + down * y)
    for left, top, width, height in rng.integers(4, 2 * SIDE, (24, 4)):
        image[top:top + height // 4, left:left + width // 4] += \
            rng.uniform(-60, 60)
    return image


class Layer:
    """A texture that drifts; all but the first show only as a moving box."""

    def __init__(self, rng, speed):
        self.image = texture(rng)
        self.velocity = rng.uniform(-speed, speed, 2)
        self.corner = rng.uniform(0, SIDE, 2)
        self.box = rng.integers(6, 40, 2)

    def draw(self, x, y, time):
        dx, dy = (start + speed * time
                  for start, speed in zip(self.corner, self.velocity))
        u, v = (2 * (x - dx)).astype(int), (2 * (y - dy)).astype(int)
        inside = (u // 2 % 64 < self.box[0]) & (v // 2 % 64 < self.box[1])
        return self.image[v % (2 * SIDE), u % (2 * SIDE)], inside


def clip(seed, size, count, speed=3, noise=2, fade=0, combed=False, cut=None):
    """I420 frames. With combed, the odd lines are half a frame later."""
    rng = np.random.default_rng(seed)
    layers = [Layer(rng, speed * share) for share in (0.4, 1, 1)]
    if rng.random() < 0.3:
        layers[0].velocity *= 0
    y, x = np.ogrid[:size[1], :size[0]]
    frames = []
    for number in range(count):
        if number == cut:
            layers.reverse()
        time = number + combed * (y % 2) / 2
        image = layers[0].draw(x, y, time)[0]
        for layer in layers[1:]:
            samples, inside = layer.draw(x, y, time)
            image = np.where(inside, samples, image)
        gain = 1 - fade * number / count
        planes = (image * gain, 128 + (image[::2, ::2] - 128) * gain / 2,
                  128 - (image[1::2, 1::2] - 128) * gain / 3)
        flat = np.concatenate([plane.ravel() for plane in planes])
        flat += rng.normal(0, noise, flat.size)
        frames.append(flat.clip(0, 255).astype(np.uint8).tobytes())
    return b"".join(frames)


def x264(frames, size, *options):
    result = subprocess.run(
        ["x264", "--quiet", "--no-progress", "--threads", "1",
         "--demuxer", "raw", "--input-res", f"{size[0]}x{size[1]}",
         *map(str, options), "-o", "-", "-"],
        input=frames, capture_output=True)
    assert result.returncode == 0, (options, result.stderr)
    return result.stdout
