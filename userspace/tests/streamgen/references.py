# SPDX-License-Identifier: GPL-2.0
"""Reference picture lists (8.2.4)."""
from collections import namedtuple
from itertools import zip_longest

from .sequence import LONG, SHORT

# The parity is None for a frame.
Reference = namedtuple("Reference", "frame parity")


def references(picture, frames, kind):
    """Those of one kind: whole frames, or fields alternating (8.2.4.2.5)."""
    if not picture.is_field:
        return [Reference(frame, None) for frame in frames
                if len(frame.marked(kind)) == 2]
    same, other = ([Reference(frame, parity) for frame in frames
                    if parity in frame.marked(kind)]
                   for parity in (picture.parity, 1 - picture.parity))
    return [each for pair in zip_longest(same, other) for each in pair if each]


def distance(picture, reference):
    """CurrPicNum less the PicNum of a short-term reference."""
    age = picture.age(reference.frame)
    if not picture.is_field:
        return age
    return 2 * age + (reference.parity != picture.parity)


def long_term_pic_num(picture, reference):
    index = reference.frame.long_idx
    if not picture.is_field:
        return index
    return 2 * index + (reference.parity == picture.parity)


def initial_lists(picture, store, count):
    """One list for a P slice or two for a B slice, at their full length."""
    long_term = references(picture, sorted(
        (frame for frame in store if frame.marked(LONG)),
        key=lambda frame: frame.long_idx), LONG)
    if count == 1:
        return [references(picture, sorted(store, key=picture.age), SHORT) +
                long_term]

    def poc(frame):
        return min(frame.poc.values())

    frames = sorted(store, key=poc)
    before = [frame for frame in frames if poc(frame) <= picture.poc][::-1]
    after = frames[len(before):]
    lists = [references(picture, order, SHORT) + long_term
             for order in (before + after, after + before)]
    if lists[0] == lists[1]:
        lists[1][:2] = lists[1][1::-1]
    return lists


def modify(rng, picture, entries, wanted):
    """Puts `wanted` first (8.2.4.3). Returns the list, and the commands."""
    max_pic_num = 1 << picture.sps.log2_frame_num + picture.is_field
    length, commands, previous = len(entries), [], 0
    for at, reference in enumerate(wanted):
        entries = (entries[:at] + [reference] +
                   [each for each in entries[at:] if each != reference])
        del entries[length:]
        if reference.frame.marked(LONG):
            commands.append((2, long_term_pic_num(picture, reference)))
            continue
        # Numbers wrap, so either sign reaches any picture.
        step = distance(picture, reference) - previous
        previous += step
        idc = rng.randrange(2)
        commands.append((idc, ((-step if idc else step) - 1) % max_pic_num))
    return entries, commands
