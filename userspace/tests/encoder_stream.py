# SPDX-License-Identifier: GPL-2.0
"""What FFmpeg finds in a stream: frames, headers and macroblocks."""
import re
import subprocess
from collections import namedtuple

from decoding import split_units
from streamgen.bits import IDR, PPS, SLICE, SPS

ELEMENT = re.compile(r" (\d+) +(\S+) +([01]+) = (-?\d+)$", re.M)

# About FFmpeg's own tables, and the timestamps that it makes up.
HARMLESS = "Possibly too many slices|Application provided invalid, non monoton"

# Kinds: P I_PCM, i Intra NxN, I Intra 16x16, S P_Skip, d B_Skip, D direct,
# > list 0, < list 1, X both. Shapes: - 16x8, | 8x16, + 8x8.
Macroblock = namedtuple("Macroblock", "qp kind shape")


class Unit(dict):
    """A NAL unit. It maps each syntax element to its last value."""

    def __init__(self, data, trace):
        found = ELEMENT.findall(trace)
        self.elements = [(name, int(value)) for _, name, _, value in found]
        super().__init__(self.elements)
        self.kind = self["nal_unit_type"]
        # With its escapes, and without the start code.
        self.data = data[data.index(1) + 1:]
        self.header_bits = int(found[-1][0]) + len(found[-1][2])

    def every(self, name):
        return [value for key, value in self.elements if key == name]

    def slice_data(self):
        """As text, up to the stop bit."""
        payload = self.data.replace(b"\0\0\3", b"\0\0")
        bits = f"{int.from_bytes(payload, 'big'):0{8 * len(payload)}b}"
        return bits[self.header_bits:bits.rindex("1")]


class Picture:
    """An access unit, and the parameter sets in force for it."""

    def __init__(self, data, units, sets):
        self.data, self.units = data, units
        sets.update((unit.kind, unit) for unit in units)
        self.sps, self.pps = sets[SPS], sets[PPS]
        self.slices = [unit for unit in units if unit.kind in (SLICE, IDR)]
        self.header = self.slices[0]
        self.type = "PBI"[self.header["slice_type"] % 5]
        self.idr = self.header.kind == IDR
        self.reference = self.header["nal_ref_idc"] > 0
        self.width_mbs = self.sps["pic_width_in_mbs_minus1"] + 1
        self.height_mbs = self.sps["pic_height_in_map_units_minus1"] + 1
        self.mbs = self.width_mbs * self.height_mbs

    def slice_lengths(self):
        starts = [unit["first_mb_in_slice"] for unit in self.slices]
        return [b - a for a, b in zip(starts, [*starts[1:], self.mbs])]


def run_ffmpeg(data, before, after):
    """Probes far enough for the largest frames."""
    result = subprocess.run(
        ["ffmpeg", "-hide_banner", "-nostats", "-threads", "1",
         "-probesize", "100M", *before.split(), "-f", "h264", "-i", "-",
         *after.split()], input=data, capture_output=True)
    log = result.stderr.decode(errors="replace")
    assert not result.returncode, log[-2000:]
    return result.stdout, log


def order_counts(pictures):
    """(IDR period, picture order count) of each frame, by 8.2.1."""
    period = last = 0
    for picture in pictures:
        if picture.idr:
            period, last = period + 1, 0
        if picture.sps["pic_order_cnt_type"] == 2:
            count = last = last + 1
        else:
            span = 16 << picture.sps["log2_max_pic_order_cnt_lsb_minus4"]
            step = (picture.header["pic_order_cnt_lsb"] - last) % span
            count = last + step - span * (step > span // 2)
            last = count if picture.reference else last
        yield period, count


class Stream:
    """FFmpeg must decode it without a warning."""

    def __init__(self, data):
        self.data = data
        self.frames, log = run_ffmpeg(
            data, "-v repeat+level+info",
            "-fps_mode passthrough -f rawvideo - "
            "-c copy -bsf:v trace_headers -f null -")
        complaints = re.findall(
            rf"\[(?:warning|error|fatal)\] (?!{HARMLESS}).*", log)
        assert not complaints, complaints[:5]

        # In coding order, and in display order.
        self.pictures = list(self.read_pictures(log))
        counts = list(order_counts(self.pictures))
        assert len(set(counts)) == len(counts)
        order = sorted(range(len(counts)), key=counts.__getitem__)
        self.shown = [self.pictures[n] for n in order]
        for number, picture in enumerate(self.shown):
            picture.number = number

        self.sps, self.pps = self.pictures[0].sps, self.pictures[0].pps
        self.types = "".join(picture.type for picture in self.shown)
        self.keys = [picture.number for picture in self.shown if picture.idr]
        self.sizes = [len(picture.data) for picture in self.pictures]

    def read_pictures(self, log):
        at, sets = 0, {}
        parts = re.split(r"Packet: (\d+) bytes", log)
        for size, trace in zip(map(int, parts[1::2]), parts[2::2]):
            data = self.data[at:at + size]
            at += size
            traces = re.split(r"(?= 0 +forbidden_zero_bit)", trace)[1:]
            yield Picture(data, [Unit(*pair) for pair in zip(
                split_units(data), traces, strict=True)], sets)
        assert at == len(self.data)

    def __len__(self):
        return len(self.data)

    def syntax(self, name):
        """Every value of a header's syntax element, in coding order."""
        return [value for picture in self.pictures for unit in picture.units
                for value in unit.every(name)]

    def macroblocks(self):
        """A list for each picture, in display order."""
        _, log = run_ffmpeg(self.data, "-v repeat+debug -debug qp+mb_type",
                            "-f null -")
        cell = r"([ \d]\d)([PiISdD<>X])([ +|-]) "
        # Probing decodes the first pictures once more.
        maps = log.split("New frame, type")[-len(self.pictures):]
        found = [[Macroblock(int(qp), kind, shape)
                  for row in re.findall(rf"\] ((?:{cell})+)$", text, re.M)
                  for qp, kind, shape in re.findall(cell, row[0])]
                 for text in maps]
        assert list(map(len, found)) == [p.mbs for p in self.shown]
        return found

    def quantisers(self):
        """I_PCM has none."""
        return {mb.qp for picture in self.macroblocks() for mb in picture
                if mb.kind != "P"}
