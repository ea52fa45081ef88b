# SPDX-License-Identifier: GPL-2.0
"""Residual blocks in CAVLC (9.2)."""


def table(text):
    return [row.split() for row in text.split("|")]


# Table 9-5 as [TotalCoeff][TrailingOnes], each code as length.value.
TOKENS_NC0 = table("""
    1.1 | 6.5 2.1 | 8.7 6.4 3.1 | 9.7 8.6 7.5 5.3 | 10.7 9.6 8.5 6.3 |
    11.7 10.6 9.5 7.4 | 13.15 11.6 10.5 8.4 | 13.11 13.14 11.5 9.4 |
    13.8 13.10 13.13 10.4 | 14.15 14.14 13.9 11.4 | 14.11 14.10 14.13 13.12 |
    15.15 15.14 14.9 14.12 | 15.11 15.10 15.13 14.8 | 16.15 15.1 15.9 15.12 |
    16.11 16.14 16.13 15.8 | 16.7 16.10 16.9 16.12 | 16.4 16.6 16.5 16.8""")
TOKENS_NC2 = table("""
    2.3 | 6.11 2.2 | 6.7 5.7 3.3 | 7.7 6.10 6.9 4.5 | 8.7 6.6 6.5 4.4 |
    8.4 7.6 7.5 5.6 | 9.7 8.6 8.5 6.8 | 11.15 9.6 9.5 6.4 |
    11.11 11.14 11.13 7.4 | 12.15 11.10 11.9 9.4 | 12.11 12.14 12.13 11.12 |
    12.8 12.10 12.9 11.8 | 13.15 13.14 13.13 12.12 | 13.11 13.10 13.9 13.12 |
    13.7 14.11 13.6 13.8 | 14.9 14.8 14.10 13.1 | 14.7 14.6 14.5 14.4""")
TOKENS_NC4 = table("""
    4.15 | 6.15 4.14 | 6.11 5.15 4.13 | 6.8 5.12 5.14 4.12 |
    7.15 5.10 5.11 4.11 | 7.11 5.8 5.9 4.10 | 7.9 6.14 6.13 4.9 |
    7.8 6.10 6.9 4.8 | 8.15 7.14 7.13 5.13 | 8.11 8.14 7.10 6.12 |
    9.15 8.10 8.13 7.12 | 9.11 9.14 8.9 8.12 | 9.8 9.10 9.13 8.8 |
    10.13 9.7 9.9 9.12 | 10.9 10.12 10.11 10.10 | 10.5 10.8 10.7 10.6 |
    10.1 10.4 10.3 10.2""")
TOKENS_CHROMA_DC = table("""
    2.1 | 6.7 1.1 | 6.4 6.6 3.1 | 6.3 7.3 7.2 6.5 | 6.2 8.3 8.2 7.0""")

# Tables 9-7 to 9-9 as [TotalCoeff - 1][total_zeros].
TOTAL_ZEROS = table("""
    1 011 010 0011 0010 00011 00010 000011 000010 0000011 0000010 00000011
    00000010 000000011 000000010 000000001 |
    111 110 101 100 011 0101 0100 0011 0010 00011 00010 000011 000010 000001
    000000 |
    0101 111 110 101 0100 0011 100 011 0010 00011 00010 000001 00001 000000 |
    00011 111 0101 0100 110 101 100 0011 011 0010 00010 00001 00000 |
    0101 0100 0011 111 110 101 100 011 0010 00001 0001 00000 |
    000001 00001 111 110 101 100 011 010 0001 001 000000 |
    000001 00001 101 100 011 11 010 0001 001 000000 |
    000001 0001 00001 011 11 10 010 001 000000 |
    000001 000000 0001 11 10 001 01 00001 | 00001 00000 001 11 10 01 0001 |
    0000 0001 001 010 1 011 | 0000 0001 01 1 001 | 000 001 1 01 | 00 01 1 |
    0 1""")
TOTAL_ZEROS_CHROMA_DC = table("1 01 001 000 | 1 01 00 | 1 0")

# Table 9-10 as [zerosLeft - 1][run_before].
RUN_BEFORE = table("""
    1 0 | 1 01 00 | 11 10 01 00 | 11 10 01 001 000 | 11 10 011 010 001 000 |
    11 000 001 011 010 101 100 | 111 110 101 100 011 010 001 0001 00001 000001
    0000001 00000001 000000001 0000000001 00000000001""")

CHROMA_DC_NC = -1


def write_token(bits, nc, total, ones):
    if nc >= 8:
        length, value = 6, 4 * (total - 1) + ones if total else 3
    else:
        tokens = (TOKENS_CHROMA_DC if nc < 0 else TOKENS_NC0 if nc < 2 else
                  TOKENS_NC2 if nc < 4 else TOKENS_NC4)
        length, value = map(int, tokens[total][ones].split("."))
    bits.u("coeff_token", length, value)


def write_level(bits, code, suffix_length):
    """Up to a level_prefix of 15, which is all that Baseline and Main have."""
    escape = 15 << suffix_length if suffix_length else 30
    if code >= escape:
        prefix, width, suffix = 15, 12, code - escape
    elif code >= 14 and not suffix_length:
        prefix, width, suffix = 14, 4, code - 14
    else:
        width = suffix_length
        prefix, suffix = divmod(code, 1 << width)
    assert suffix < 1 << width
    # It is unary, so a false one needs a bound.
    prefix = min(abs(bits.false.pop("level_prefix", prefix)), 999)
    bits.raw("0" * prefix + "1")
    bits.u("level_suffix", width, suffix)


def write_block(bits, block, nc):
    """Writes levels that are in scan order. Returns TotalCoeff."""
    places = [at for at, level in enumerate(block) if level][::-1]
    levels = [block[at] for at in places]
    total, ones = len(levels), 0
    while ones < min(total, 3) and abs(levels[ones]) == 1:
        ones += 1
    write_token(bits, nc, total, ones)
    if not total:
        return 0

    suffix_length = int(total > 10 and ones < 3)
    for index, level in enumerate(levels):
        if index < ones:
            bits.flag("trailing_ones_sign_flag", level < 0)
            continue
        code = 2 * abs(level) - 2 + (level < 0)
        write_level(bits, code - 2 * (index == ones < 3), suffix_length)
        suffix_length = max(suffix_length, 1)
        if abs(level) > 3 << suffix_length - 1 and suffix_length < 6:
            suffix_length += 1

    zeros = places[0] + 1 - total
    if total < len(block):
        codes = TOTAL_ZEROS_CHROMA_DC if nc < 0 else TOTAL_ZEROS
        bits.raw(codes[total - 1][zeros])
    for place, before in zip(places, places[1:]):
        if zeros:
            run = place - before - 1
            bits.raw(RUN_BEFORE[min(zeros, 7) - 1][run])
            zeros -= run
    return total
