# SPDX-License-Identifier: GPL-2.0
"""libjpeg-turbo with planar YUV in and out, which its programs lack."""
from ctypes import (CDLL, Array, addressof, byref, c_char, c_char_p, c_int,
                    c_ulong, c_void_p, create_string_buffer, string_at)
from typing import NamedTuple

# TurboJPEG's names for the sampling, with the luma samples per chroma sample.
SAMPLINGS = {0: (1, 1), 1: (2, 1), 2: (2, 2), 3: None, 4: (1, 2)}
SAMPLING_420 = 2
# By default it would compress with a DCT that is less accurate than kavc's.
NO_REALLOC, ACCURATE_DCT = 1024, 4096


class Shape(NamedTuple):
    width: int
    height: int
    sampling: int = SAMPLING_420


class TurboJpeg:
    def __init__(self) -> None:
        self.library = CDLL("libturbojpeg.so.0")
        self.library.tjInitCompress.restype = c_void_p
        self.library.tjInitDecompress.restype = c_void_p
        self.library.tjGetErrorStr.restype = c_char_p
        self.encoder = c_void_p(self.library.tjInitCompress())
        self.decoder = c_void_p(self.library.tjInitDecompress())

    def check(self, handle: c_void_p, status: int) -> None:
        """A code of 0 is a warning, after which it has gone on."""
        if status and self.library.tjGetErrorCode(handle):
            raise ValueError(self.library.tjGetErrorStr().decode())

    def shape(self, jpeg: bytes) -> Shape:
        values = [c_int() for _ in range(4)]
        self.check(self.decoder, self.library.tjDecompressHeader3(
            self.decoder, jpeg, c_ulong(len(jpeg)), *map(byref, values)))
        return Shape(*(value.value for value in values[:3]))

    def planes_for(self, shape: Shape) -> Array[c_char]:
        """Where chroma is halved, the luma is padded to an even size."""
        return create_string_buffer(self.library.tjBufSizeYUV2(
            shape.width, 1, shape.height, shape.sampling))

    def packet_for(self, shape: Shape) -> Array[c_char]:
        return create_string_buffer(self.library.tjBufSize(*shape))

    def decode(self, jpeg: bytes, planes: Array[c_char]) -> None:
        self.check(self.decoder, self.library.tjDecompressToYUV2(
            self.decoder, jpeg, c_ulong(len(jpeg)), planes, 0, 1, 0,
            ACCURATE_DCT))

    def encode(self, planes: Array[c_char], shape: Shape, quality: int,
               packet: Array[c_char]) -> bytes:
        start, size = c_void_p(addressof(packet)), c_ulong(len(packet))
        self.check(self.encoder, self.library.tjCompressFromYUV(
            self.encoder, planes, shape.width, 1, shape.height,
            shape.sampling, byref(start), byref(size), quality,
            NO_REALLOC | ACCURATE_DCT))
        return string_at(packet, size.value)
