# SPDX-License-Identifier: GPL-2.0
"""Runs in a guest, and seeks in a pipeline, which gst-launch-1.0 cannot do.

Usage: gstreamer_seek.py PIPELINE START:STOP..., with times in milliseconds.
Each span is played to its end, straight after a seek to the start of the file.
"""
import ctypes
import sys
from ctypes import c_char_p, c_double, c_int, c_int64, c_uint64, c_void_p

NULL, PAUSED, PLAYING = 1, 3, 4
CHANGE_FAILED, CHANGE_DONE = 0, 1
FORMAT_TIME = 3
FLUSH, ACCURATE = 1, 2
SEEK_SET = 1
MESSAGE_EOS = 1
MILLISECOND = 1_000_000
SECOND = 1000 * MILLISECOND
FRAME = 100 * MILLISECOND
TIMEOUT = 60 * SECOND

library = ctypes.CDLL("libgstreamer-1.0.so.0")


def bind(name, result, *arguments):
    return ctypes.CFUNCTYPE(result, *arguments)((f"gst_{name}", library))


init = bind("init", None, c_void_p, c_void_p)
parse_launch = bind("parse_launch", c_void_p, c_char_p, c_void_p)
get_bus = bind("element_get_bus", c_void_p, c_void_p)
set_state = bind("element_set_state", c_int, c_void_p, c_int)
get_state = bind("element_get_state", c_int, c_void_p, c_void_p, c_void_p,
                 c_uint64)
element_seek = bind("element_seek", c_int, c_void_p, c_double, c_int, c_int,
                    c_int, c_int64, c_int, c_int64)
query_position = bind("element_query_position", c_int, c_void_p, c_int,
                      c_void_p)
pop_message = bind("bus_timed_pop_filtered", c_void_p, c_void_p, c_uint64,
                   c_int)


def settle(pipeline):
    assert get_state(pipeline, None, None, TIMEOUT) == CHANGE_DONE


def seek(pipeline, start, stop):
    assert element_seek(pipeline, 1.0, FORMAT_TIME, FLUSH | ACCURATE, SEEK_SET,
                        start, SEEK_SET, stop)
    settle(pipeline)


def play_until(pipeline, bus, stop):
    """v4l2h264dec can lose the EOS at a stop position; see clients.rst."""
    position = c_int64()
    while pop_message(bus, 0, MESSAGE_EOS):
        pass
    assert set_state(pipeline, PLAYING) != CHANGE_FAILED
    for _ in range(TIMEOUT // SECOND):
        if pop_message(bus, SECOND, MESSAGE_EOS):
            return
        if (query_position(pipeline, FORMAT_TIME, ctypes.byref(position)) and
                position.value + FRAME >= stop):
            return
    sys.exit(f"stuck at {position.value} ns, short of {stop}")


def main(description, *spans):
    init(None, None)
    pipeline = parse_launch(description.encode(), None)
    bus = get_bus(pipeline)
    assert set_state(pipeline, PAUSED) != CHANGE_FAILED
    settle(pipeline)
    for span in spans:
        # So that the second seek finds the decoder in mid-stream.
        seek(pipeline, 0, -1)
        start, stop = (int(time) * MILLISECOND for time in span.split(":"))
        seek(pipeline, start, stop)
        play_until(pipeline, bus, stop)
        # Without an EOS, only the next seek completes this.
        assert set_state(pipeline, PAUSED) != CHANGE_FAILED
    set_state(pipeline, NULL)


if __name__ == "__main__":
    main(*sys.argv[1:])
