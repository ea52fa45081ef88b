# SPDX-License-Identifier: GPL-2.0
"""The worked examples of the study's five texts, with their misprints.

Documentation/study.rst says what the texts are.
"""
import collections
import math
from fractions import Fraction

import numpy as np
import pytest

from analysis_support import analyze
from study_support import (CORE, DCT, SHAPE, Routines, bits_of, counted,
                           matrix, text_of)

# Misprints: the second line ends in 94 in texts 3 and 4, and text 4 begins
# with 78. Only this block gives their DCT.
PHOTO = matrix("""
    79 75 79 82 82 86 94 94
    76 78 76 82 83 86 85 92
    72 75 67 78 80 78 74 82
    74 76 75 75 86 80 81 79
    73 70 75 67 78 78 79 85
    69 63 68 69 75 78 82 80
    76 76 71 71 67 79 80 83
    72 77 78 69 75 75 78 78""")
PHOTO_DCT = matrix("""
    619 -29  8  2  1 -3  0  1
     22  -6 -4  0  7  0 -2 -3
     11   0  5 -4 -3  4  0 -3
      2 -10  5  0  0  7  3  2
      6   2 -1 -1 -3  0  0  8
      1   2  1  2  0  2 -2 -2
     -8  -2 -4  1  2  1 -1  1
     -3   1  5 -2  1 -1  1 -3""")
PHOTO_RESTORED = matrix("""
    74 75 77 80 85 91 95 98
    77 77 78 79 82 86 89 91
    78 77 77 77 78 81 83 84
    74 74 74 74 76 78 81 82
    69 69 70 72 75 78 82 84
    68 68 69 71 75 79 82 85
    73 73 72 73 75 77 80 81
    78 77 76 75 74 75 76 77""")
STEPS = matrix("""
    16 11 10 16  24  40  51  61
    12 12 14 19  26  58  60  55
    14 13 16 24  40  57  69  56
    14 17 22 29  51  87  80  62
    18 22 37 56  68 109 103  77
    24 35 55 64  81 104 113  92
    49 64 78 87 103 121 120 101
    72 92 95 98 112 100 103  99""")


@pytest.fixture(scope="module")
def run(tool):
    return Routines(tool)


def places(ours, printed, tolerance):
    """Where they differ."""
    return np.argwhere(abs(ours - printed) > tolerance).tolist()


def cut(values, digits=0):
    """Most of the texts' numbers are cut short, not rounded."""
    return np.trunc(np.round(values * 10 ** digits, 5)) / 10 ** digits


def packets(bits, depth=8):
    """TGA's, as (is a run, size, first symbol)."""
    found = []
    while bits:
        run, size = bits[0] == "1", int(bits[1:8], 2) + 1
        found.append((run, size, int(bits[8:8 + depth], 2)))
        bits = bits[8 + depth * (1 if run else size):]
    return found


def test_1_colour_matrix_and_5_table_6_4(kavc, tmp_path):
    """(1.1) is for full range; the table is limited, which it does not say."""
    table = {(0, 255, 0): (145, 54, 34), (255, 255, 255): (235, 128, 128),
             (0, 255, 255): (170, 166, 16), (128, 0, 0): (49, 109, 184)}
    weights = matrix(".299 .587 .114\n-.169 -.331 .5\n.5 -.419 -.081")
    frames = b"".join(bytes(colour) * 256 for colour in table)

    def convert(*options):
        kavc("encode", "-", "--size", "16x16", "--format", "rgb24", "--qp", 0,
             "--gop", 1, "-o", "-", "--recon", tmp_path / "yuv", *options,
             input=frames)
        recon = np.fromfile(tmp_path / "yuv", np.uint8).reshape(4, -1)
        return recon[:, [0, 256, 320]].astype(float)

    assert not places(convert(), np.array(list(table.values())), 0)
    assert not places(convert("--full-range"),
                      list(table) @ weights.T + (0, 128, 128), 1)


def test_1_dct_of_coastguard(run):
    block = matrix("""
        55 56 71 80 79 81 85 87
        55 46 58 72 73 69 75 72
        42 49 66 65 70 73 70 68
        60 68 71 59 62 64 63 70
        55 57 60 66 65 65 77 81
        46 55 63 72 74 75 76 73
        56 58 58 61 67 62 49 49
        52 61 67 60 58 59 54 53""")
    printed = matrix("""
        514.75 -41.22 -22.06 -8.81 -0.5 1.11 2.91 2.42
        28 -26 0.11 -2.27 5.47 7.98 1.11 2.34
        -1.4 5.04 -10.51 3.79 2.68 3.04 1.56 -0.91
        23.29 -18.49 -0.17 1.04 7.02 4.09 -5.1 -2.5
        10.5 6.49 14.53 -9.11 -3.75 -1.54 0.47 -0.26
        -0.02 13.39 -2.72 1.64 -4.25 -8.14 4.34 -0.39
        10.32 -14.87 -7.93 -5.88 -7.87 0.42 1.51 -0.24
        -4.4 -5.1 -1.53 0.92 1.79 0.83 -0.1 -0.04""")
    ours = cut(run.transform(DCT, block), 2)
    # Misprint: -26 has lost its decimals.
    assert places(ours, printed, 1e-6) == [[1, 1]] and ours[1, 1] == -26.85


def basis(run, kind):
    return np.array([run.transform(kind, unit) for unit in np.eye(4)]).T


def test_1_matrices_of_side_4(run):
    assert not places(basis(run, DCT), matrix("""
        0.5 0.5 0.5 0.5
        0.6533 0.2706 -0.2706 -0.6533
        0.5 -0.5 -0.5 0.5
        0.2706 -0.6533 0.6533 -0.2706"""), 5e-5)
    transposed = matrix("""
        0.5 0.6325 0.5 0.3162
        0.5 0.3162 -0.5 -0.6325
        0.5 -0.3162 -0.5 0.6325
        0.5 0.6325 0.5 -0.3162""")
    core = basis(run, CORE)
    # Misprint: the last row of (1.5)'s transposed matrix loses a sign.
    assert places(core.T, transposed, 5e-5) == [[3, 1]]
    assert core.T[3, 1] == pytest.approx(-0.6325, abs=5e-5)


def test_1_core_transform_is_whole_numbers_and_a_scale(run):
    whole = matrix("1 1 1 1\n2 1 -1 -2\n1 -1 -1 1\n1 -2 2 -1")
    scale = np.tile(matrix("0.25 0.1581\n0.1581 0.1"), (2, 2))
    block = PHOTO[:4, :4]
    assert run.transform(CORE, block) == pytest.approx(
        whole @ block @ whole.T * scale, rel=1e-4, abs=1e-6)


def test_1_quantiser_tables(run):
    ours = np.array(run("quantisers"))
    assert list(ours[:, 0]) == [
        0.625, 0.6875, 0.8125, 0.875, 1, 1.125, 1.25, 1.375, 1.625, 1.75, 2,
        2.25, 2.5, 2.75, 3.25, 3.5, 4, 4.5, 5, 5.5, 6.5, 7, 8, 9, 10, 11, 13,
        14, 16, 18, 20, 22, 26, 28, 32, 36, 40, 44, 52, 56, 64, 72, 80, 88,
        104, 112, 128, 144, 160, 176, 208, 224]
    # Misprint: table 1-6 lacks its last row, of 23 for QP 48 to 51.
    assert list(ours[:, 1]) == [*np.repeat(range(15, 23), 6), 23, 23, 23, 23]

    printed = matrix("""
        13107 11916 10082 9362 8192 7282
        5243 4660 4194 3647 3355 2893
        8066 7490 6554 5825 5243 4559""")
    assert (ours[6:, 2:] == ours[:-6, 2:]).all()
    # Table 1-5 does not follow from (1.12), as the text says it does. It has
    # the inverses of the standard's normAdjust4x4, which are whole numbers.
    by_formula = ours[:6, 2:].T
    assert list(by_formula[0]) == list(printed[0])
    assert len(places(by_formula, printed, 0)) == 11
    assert by_formula == pytest.approx(printed, rel=0.04)
    adjust = matrix("10 11 13 14 16 18\n16 18 20 23 25 29\n13 14 16 18 20 23")
    assert not places(2 ** 21 / adjust / [[16], [25], [20]], printed, 0.5)


def test_2_codes_of_the_macroblock_types(run):
    printed = """1 010 011 00100 00101 00110 00111 0001000 0001001 0001010
        0001011 0001100 0001101 0001110 0001111 000010000 000010001 000010010
        000010011 000010100 000010101 000010110 000010111 000011000 000011001
        000011010 000011011 000011100 000011101 000011110""".split()
    assert list(map(text_of, run("golomb", *range(30)))) == printed


def grey_h263(kavc, partitions):
    return kavc("encode", "-", "-o", "-", "--software", "--codec", "h263",
                "--size", "sqcif", "--partitions", partitions,
                input=128 * 96 * 3 // 2 * b"\x80").stdout


def test_2_header_of_annex_f(kavc):
    """Table 4-1 adds 35 bits for it, in a PLUSPTYPE. One bit of PTYPE does."""
    plain, advanced = (int.from_bytes(grey_h263(kavc, partitions)[:6], "big")
                       for partitions in ("16x16", "all"))
    assert plain ^ advanced == 1 << 48 - (22 + 8 + 12)


@pytest.mark.parametrize("vectors, dquant, printed", [
    (1, "", "1 0011 0010 000101"),
    (1, "10", "011 0000111 0000110 000000101"),
    (4, "", "010 0000101 0000100 00000101"),
    (4, "10", "00000000010 0000000001100 0000000001110 0000000001111")])
def test_2_mcbpc(kavc, vectors, dquant, printed):
    """Tables 4-2 to 4-4: each code begins a picture, at a quantiser of 8."""
    stream = grey_h263(kavc, "all")
    for pattern, code in enumerate(printed.split()):
        bits = (f"{0x20:022b}{pattern + 1:08b}" "1000000110010" "0100000" "0" +
                code + "11" + dquant + vectors * "11" +
                pattern.bit_count() * "01110" + 47 * "1")
        bits += -len(bits) % 8 * "0"
        stream += int(bits, 2).to_bytes(len(bits) // 8, "big")
    assert [(len(mb["blocks"]), mb["qp"], mb["mode_bits"], mb["residual_bits"])
            for picture in analyze(kavc, stream)["pictures"][1:]
            for mb in picture["macroblocks"][:1]] == [
        (vectors, 8 + bool(dquant), 3 + len(code + dquant), 5 * blocks)
        for code, blocks in zip(printed.split(), (0, 1, 1, 2))]


def test_3_huffman_tree_that_grows_on_one_side(run):
    found = run.huffman([14, 13, 5, 3, 3, 2, 1, 1], "001")
    assert found["lengths"] == [2, 2, 3, 3, 3, 4, 5, 5]
    assert found["codes"] == "11 10 011 010 001 0001 00001 00000".split()
    assert found["f"][1:6] == [0, 2, 3, 1, 2]
    assert found["I"][:5] == [1, 2, 2, 1, 1]
    assert [symbol + 1 for symbol in found["A"]] == [2, 1, 5, 4, 3, 6, 8, 7]
    assert found["decoded"] == [5 - 1]
    assert found["entropy"] <= found["mean"] < found["entropy"] + 1
    assert found["entropy"] <= math.log2(8)


def test_3_huffman_code_of_a_picture(run):
    counts = collections.Counter([60, 102, 80, 95, 95, 40, 155, 60, 102, 155,
                                  102, 155, 50, 80, 155, 95])
    weights = [counts[grey] for grey in sorted(counts)]
    assert weights == [1, 1, 2, 2, 3, 3, 4]
    assert run.huffman(weights)["lengths"][sorted(counts).index(50)] == 4


def test_3_array_decoder(run):
    """The codes are those that the printed array stands for."""
    codes = "11000 11001 1101 100 101 111 00 01".split()
    array, decoded, (full_depth, steps) = run.array(codes, "1101")
    assert [f"S{-node}" if node < 0 else str(node) for node in array] == (
        "S7 S8 2 3 S4 S5 2 S6 2 S3 S1 S2".split())
    assert (decoded, full_depth, steps) == ([3 - 1], 2, 3)


def arithmetic(run, starts, symbols, tag):
    """The span that the code leaves open, and the symbols of the tag."""
    bits, decoded = run("arithmetic", *counted(starts), *counted(symbols),
                        *bits_of(f"{int(tag * 2 ** 32):032b}"))
    low = Fraction(int(text_of(bits), 2), 2 ** len(bits))
    return low, low + Fraction(1, 2 ** len(bits)), decoded


def test_3_arithmetic_code(run):
    message = [0, 0, 2, 3]
    low, high, decoded = arithmetic(run, [0, 6, 7, 8, 10], message, 0.2844)
    assert decoded == message
    # The message's interval, whose middle is 0.2844.
    assert 0.2808 <= low < high <= 0.288


def test_3_and_4_dct(run):
    assert not places(cut(run.transform(DCT, PHOTO)), PHOTO_DCT, 0)
    for first in 79, 78:
        printed = PHOTO.copy()
        printed[0, 0], printed[1, 7] = first, 94
        assert places(cut(run.transform(DCT, printed)), PHOTO_DCT, 0)
    # Misprints: text 3 loses these two signs.
    assert run.transform(DCT, PHOTO)[[1, 7], [2, 7]].max() < -3
    # It also says that 128 is subtracted first, for a DC below 0.
    assert run.transform(DCT, PHOTO - 128)[0, 0] == pytest.approx(619 - 1024,
                                                                  abs=0.5)
    # Its factor of 1 / sqrt(16) is right: that is text 4's 1 / 4.
    assert PHOTO.sum() / 2 / math.sqrt(16) == pytest.approx(619, abs=0.5)


def test_3_and_4_quantised_and_restored(run):
    levels = np.round(run.transform(DCT, PHOTO) / STEPS)
    printed = np.pad(matrix("39 -3 1\n2 -1 0\n1 0 0\n0 -1 0"),
                     ((0, 4), (0, 5)))
    assert not places(levels, printed, 0)
    restored = run.transform(DCT, printed * STEPS, inverse=True)
    # Misprints: text 4 has 75 for the 76 at (3, 4), and 84 for 85 at (5, 7).
    assert not places(restored, PHOTO_RESTORED, 0.5)


def test_3_planar_prediction(run):
    """The text's sample (2, 2), from its four references."""
    plane = np.random.default_rng(1).integers(0, 256, SHAPE)

    def at(x, y):
        return plane[16 + y, 16 + x]
    across = (at(-1, 2) + 3 * at(4, -1)) / 4
    down = (at(2, -1) + 3 * at(-1, 4)) / 4
    block = run("hevc", 4, 16, 16, 0, planes=plane)
    assert block[2][2] == math.floor((across + down) / 2 + 0.5)


@pytest.mark.parametrize("counts, lengths, entropy", [
    ([40, 30, 10, 10, 6, 4], [1, 2, 3, 4, 5, 5], None),
    ([4, 2, 1, 1], [1, 2, 3, 3], 1.75),
    ([64, 32, 16, 8, 4, 2, 1, 1], [1, 2, 3, 4, 5, 6, 7, 7], 1.984375),
    ([1] * 8, [3] * 8, 3),
])
def test_4_huffman_codes(run, counts, lengths, entropy):
    found = run.huffman(counts)
    assert found["lengths"] == lengths
    assert entropy is None or found["entropy"] == found["mean"] == entropy


def test_4_huffman_decoding(run):
    assert run.array(["0", "10", "110", "111"], "01001101000111")[1] == [
        0, 1, 0, 2, 1, 0, 0, 3]


def test_4_fractions_of_a_bit(run):
    found = run.huffman([1, 2])
    assert found["lengths"] == [1, 1]
    # Misprint: the best length for y is 0.585 bits, not 0.588.
    best = (3 * found["entropy"] - math.log2(3)) / 2
    assert best == pytest.approx(0.585, abs=1e-4)
    assert len(run.code("arithmetic", [0, 1, 1] * 1000)[1]) == pytest.approx(
        3000 * found["entropy"], abs=2)


def test_4_arithmetic_code(run):
    starts, message = [0, 1, 3, 7, 8], [2, 2, 1, 3]
    low, high, decoded = arithmetic(run, starts, message, 0b1010011 / 128)
    assert decoded == message and 83 <= 128 * low < 128 * high <= 84
    # Misprint: S2 spans from 0.001 to 0.011 in binary, not to 0.01.
    assert arithmetic(run, starts, [0], 0b0101 / 16)[2] == [1]


def test_4_run_lengths(run):
    def runs(text):
        return [(chr(symbol), size) for _, size, symbol
                in packets(run.code("tga", list(text.encode()))[1])]

    assert runs("aaaaaaabbbbbbcccccccc") == [("a", 7), ("b", 6), ("c", 8)]
    lines = """000000003333333333 2222222222226666666 111111111111111111
        111115555555555555 888888888888888888 5555555555555553333
        222222222222222222""".split()
    printed = [(0, 8), (3, 10), (2, 11), (6, 7), (1, 18), (1, 6), (5, 12),
               (8, 18), (5, 14), (3, 4), (2, 18)]
    ours = [(int(digit), size) for line in lines for digit, size in runs(line)]
    # Misprints: two lines have 19 samples, and one has a 5 in place of a 1.
    assert len(ours) == 11
    assert [pair for pair, theirs in zip(ours, printed) if pair != theirs] == [
        (2, 12), (1, 5), (5, 13), (5, 15)]


def test_5_tga_row(run):
    white, yellow, green, blue = 0xffffff, 0xcccc00, 0x008000, 0x0000ff
    row = [white] * 2 + [yellow] * 3 + [white, green] + [blue] * 2 + [white]
    bits = run.code("tga", row, depth=24)[1]
    assert int(bits, 2).to_bytes(23, "big") == bytes.fromhex(
        "81ffffff 82cccc00 01ffffff008000 810000ff 00ffffff")
    assert len(run.code("tga", [white] * 10, depth=24)[1]) == 4 * 8


@pytest.mark.parametrize("words, bits", [(47, 235), (48, 240)])
def test_5_dictionary(run, words, bits):
    """Misprint: 48 words of 5 bits are not 235 bits. 47 would be."""
    letters = [ord("a") + n % 24 for n in range(words)]
    assert len(run.code("words", letters, sizes=[1] * words)[1]) == bits


def test_5_story(run):
    codes = "01 000 100 110 111 0010 0011 1010 10110 10111".split()
    counts = [25, 20, 12, 11, 10, 8, 7, 4, 2, 1]
    assert run.array(codes, "011000011000101010110")[1] == [0, 2, 6, 1, 7, 8]
    # Misprint: the table is a prefix code, but Huffman's is shorter.
    assert np.average(list(map(len, codes)), weights=counts) == 3
    assert run.huffman(counts)["mean"] == 2.97


def test_5_sliding_window(run):
    bits = run.code("window", list(b"Then the scar scared them."))[1]
    text = ""
    while bits:
        if bits[0] == "0":
            text, bits = text + chr(int(bits[1:9], 2)), bits[9:]
            continue
        end = 14 + 2 * bits[13:].index("1")
        text += f"[{int(bits[1:13], 2) + 1},{int(bits[13:end], 2) + 1}]"
        bits = bits[end:]
    assert text == "Then t[5,2] scar[5,5]ed[16,4]m."


def test_5_temperatures(run):
    day = [51, 52, 53, 54, 55, 55, 56, 58, 60, 62, 65, 67, 68, 69, 71, 70, 68,
           66, 63, 61, 59, 57, 54, 51]
    assert run("dpcm", 0, planes=np.resize(day, SHAPE))[1][1:24] == [
        1, 1, 1, 1, 0, 1, 2, 2, 2, 3, 2, 1, 1, 2, -1, -2, -2, -3, -2, -2, -2,
        -3, -3]


def test_5_rainfall(run):
    hundredths = [1, 123, 121, 2, 1, 87, 57, 60, 2, 0, 3, 3, 245, 241, 82, 53,
                  129, 2, 1, 1, 4]
    tenths = [0, 12, 12, 0, 0, 8, 5, 6, 0, 0, 0, 0, 24, 24, 8, 5, 12, 0, 0, 0,
              0]
    assert [reading // 10 for reading in hundredths] == tenths
    for coder in "tga", "sides":
        assert len(run.code(coder, tenths)[1]) < len(
            run.code(coder, hundredths)[1])


def test_5_dct_of_a_row(run):
    row = [76, 127, 127, 76, 25, -26, -77, 25]
    printed = np.array([124.804, 157.296, -9.758, -87.894, 18.031, -49.746,
                        23.559, -13.096])
    assert not places(run.transform(DCT, row), printed, 0.0006)
    assert list(np.round(run.transform(DCT, printed, inverse=True))) == row
    # Misprint: table 6-7 has -23.559, though its product is that of 23.559.
    printed[6] = -23.559
    assert round(run.transform(DCT, printed, inverse=True)[1]) != 127


def test_5_runs_and_levels(run):
    levels = [8, 10, -7, -7, 6, -4, 0, -2, 1, -2, -1, -1, 1, -1, 0, 0, 1, 0, 0,
              -1]
    printed = [(0, 8), (0, 10), (0, -7), (0, -7), (0, 6), (0, -4), (1, -2),
               (0, 1), (0, -2), (0, -1), (0, -1), (0, 1), (0, -1), (1, -1),
               (2, 1), (2, -1)]
    symbols = [level % 256 for level in levels] + [0] * 44
    *events, end = run("events", 8, 1, 64, *counted(symbols))[0]
    ours = [(event % 64, (event // 64 + 128) % 256 - 128) for event in events]
    # Misprint: the list of levels lacks the "0 -1" of the pair (1, -1).
    assert end == 0 and ours == printed[:13] + printed[14:]


def test_5_code_words_of_jpeg(kavc):
    """Table 6-8, against the tables that kavc writes, which are T.81's."""
    printed = [
        (0, 8, "10110000"), (0, 10, "10110010"), (0, -7, "100111"),
        (0, -7, "100111"), (0, 6, "100010"), (0, -4, "100100"),
        (1, -2, "11100110"), (0, 1, "000"), (0, -2, "0110"), (0, -1, "001"),
        (0, -1, "001"), (0, 1, "000"), (0, -1, "001"), (1, -1, "11001"),
        (2, 1, "110110"), (2, -1, "110111"), (0, 0, "1010")]
    assert sum(len(word) for *_, word in printed) == 88
    file = kavc("encode", "-", "-o", "-", "--software", "--codec", "jpeg",
                "--size", "2x2", input=bytes(6)).stdout
    table = file[file.index(b"\x10\0\2\1\3") + 1:]
    symbols, codes, code = iter(table[16:]), {}, 0
    for length, count in enumerate(table[:16], 1):
        for _ in range(count):
            codes[next(symbols)], code = f"{code:0{length}b}", code + 1
        code *= 2

    def word_of(zeros, level):
        # The text puts a sign first, where the standard complements.
        value = f"{level < 0:d}" + f"{abs(level):b}"[1:] if level else ""
        return codes[zeros << 4 | len(value)] + value

    # Misprints: the standard's codes for these are 11011 and 11100.
    assert [pair for *pair, word in printed if word != word_of(*pair)] == [
        [1, -2], [2, 1], [2, -1]]
