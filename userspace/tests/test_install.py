# SPDX-License-Identifier: GPL-2.0
"""What `make install` puts under a private prefix, and the library there."""
import os
import re
import subprocess
from pathlib import Path

import pytest

from cli_support import ffmpeg_frames, frames, y4m

TOP = Path(__file__).parents[2]

# Of libkavc.so.1 on a 64-bit machine. None of these may ever change.
ABI = {
    "sizeof(struct kavc_error)": 160,
    "sizeof(struct kavc_picture)": 56,
    "sizeof(struct kavc_decoder_config)": 60,
    "offsetof(struct kavc_decoder_config, max_delay)": 24,
    "sizeof(struct kavc_decoder_event)": 144,
    "offsetof(struct kavc_decoder_event, format.interlaced)": 44,
    "offsetof(struct kavc_decoder_event, frame.stats)": 84,
    "offsetof(struct kavc_decoder_event, message)": 136,
    "sizeof(struct kavc_encoder_params)": 216,
    "offsetof(struct kavc_encoder_params, delimiters)": 148,
    "offsetof(struct kavc_encoder_params, optimise_huffman)": 160,
    "offsetof(struct kavc_decoder_event, format.chroma)": 48,
    "sizeof(struct kavc_packet)": 80,
    "offsetof(struct kavc_packet, stats)": 36,
    "sizeof(struct kavc_host_config)": 56,
    "sizeof(struct kavc_host_usage)": 24,
    "KAVC_CPU_NEON": 3, "KAVC_LAYOUT_NV24": 15, "KAVC_EVENT_FAILED": 5,
    "KAVC_LAYOUT_XBGR": 11, "KAVC_CODEC_JPEG": 4, "KAVC_CHROMA_GREY": 4,
    "KAVC_PRESET_SLOW": 3, "KAVC_PROFILE_HIGH": 2, "KAVC_RATE_CBR": 3,
}


def output(*command, **settings):
    return subprocess.check_output(command, text=True, **settings)


@pytest.fixture(scope="module")
def make(tool):
    if not (tool.parent / "lib").exists():
        pytest.skip("a sanitizer's build has no library")
    return lambda *words: output("make", "-C", TOP, f"BUILD={tool.parent}",
                                 *words)


@pytest.fixture(scope="module")
def prefix(make, tmp_path_factory):
    path = tmp_path_factory.mktemp("prefix")
    assert "module is not installed" in make("install", f"PREFIX={path}")
    return path


@pytest.fixture
def build(prefix, tmp_path):
    """Compiles a source as the manual says, and gives a way to run it."""
    env = {**os.environ, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
           "LD_LIBRARY_PATH": f"{prefix}/lib"}

    def compile_source(source, *options, compiler="cc"):
        if isinstance(source, str):
            (tmp_path / "program.c").write_text(source)
            source = tmp_path / "program.c"
        flags = output("pkg-config", "--cflags", "--libs", "libkavc",
                       *["--static"] * ("-static" in options), env=env)
        program = tmp_path / source.stem
        output(compiler, "-Wall", "-Werror", *options, source, *flags.split(),
               "-o", program)
        return lambda *words, stdin=b"": subprocess.check_output(
            [program, *words], input=stdin, env=env)
    return compile_source


@pytest.mark.parametrize("options", [(), ("-static",)], ids=str)
def test_examples(kavc, prefix, build, options):
    examples = prefix / "share/doc/kavc/examples"
    pictures = frames(70)
    stream = build(examples / "library_encode.c", *options)(
        "64", "48", stdin=b"".join(pictures))
    assert stream == kavc("encode", "-", "-o", "-", "--software",
                          input=y4m(pictures, "")).stdout
    assert build(examples / "library_decode.c", *options)(
        stdin=stream) == ffmpeg_frames(stream)


@pytest.mark.parametrize("compiler, standard", [("cc", "c99"),
                                                ("c++", "c++11")])
def test_header_suits_any_program(build, compiler, standard):
    run = build("""#include <libkavc.h>
        #include <string.h>
        typedef float u8, u32, u64;
        int main(void) { return strcmp(kavc_version(), KAVC_VERSION); }
        """, f"-std={standard}", "-pedantic", "-Wextra", compiler=compiler)
    assert run() == b""


def test_abi(build):
    lines = "".join(f'printf("%d ", (int){name});' for name in ABI)
    run = build("#include <libkavc.h>\n#include <stdio.h>\n"
                f"int main(void) {{ {lines} }}\n")
    assert dict(zip(ABI, map(int, run().split()))) == ABI


def test_reserved_words_must_be_zero(build):
    run = build(r"""#include <libkavc.h>
        #include <stdio.h>
        int main(void) {
            struct kavc_host_config plain = { 0 }, odd = { .reserved[7] = 1 };
            struct kavc_decoder_config config = { .reserved[7] = 2 };
            struct kavc_encoder_params params;
            struct kavc_decoder *decoder;
            struct kavc_error error;

            printf("%d\n", !kavc_host_create(&odd) && errno == EINVAL);
            if (kavc_decoder_create(kavc_host_create(&plain), &config,
                                    &decoder, &error))
                puts(error.text);
            kavc_encoder_defaults(&params, KAVC_PRESET_FAST);
            params.width = params.height = 16;
            params.reserved[12] = 3;
            if (kavc_encoder_check(&params, &error))
                puts(error.text);
        }""")
    assert run().decode().splitlines() == [
        "1", "reserved word 7 is 2, not 0", "reserved word 12 is 3, not 0"]


def test_exports_are_the_headers_functions(prefix):
    library = prefix / "lib/libkavc.so.1"
    symbols = re.findall(r" [^A] (\S+)", output("nm", "-D", "--defined-only",
                                                library))
    declared = re.findall(r"^ \* (\w+)\(\) - ",
                          (prefix / "include/libkavc.h").read_text(), re.M)
    assert sorted(re.fullmatch(r"(\w+)@@KAVC_[\d.]+", symbol)[1]
                  for symbol in symbols) == sorted(declared)
    dynamic = output("readelf", "-d", library)
    assert "[libkavc.so.1]" in dynamic and "TEXTREL" not in dynamic


def test_man_page_has_every_option(kavc, prefix):
    page = (prefix / "share/man/man1/kavc.1").read_text().replace("\\-", "-")
    listed = re.findall(r'^\.TP\n\.BI? "?(--[\w-]+)', page, re.M)
    usage = kavc("--help").stdout.decode()
    commands = re.findall(r"^  kavc (\w+)", usage, re.M)
    assert listed and listed == [
        option for command in commands for option in re.findall(
            r"^  (--[\w-]+)", kavc(command, "--help").stdout.decode(), re.M)]


@pytest.mark.parametrize("line, words", [
    ("kavc de", "decode devices"),
    ("kavc encode a --pr", "--preset --profile"),
    ("kavc encode a --preset fa", "fastest fast"),
    ("kavc decode a --format N", "NV12 NV21 NV16 NV24"),
    ("kavc encode a --container m", "mp4 mov mkv m2ts"),
    ("kavc encode --psnr --qui", "--quiet"),
    ("kavc encode --qp 2", ""), ("kavc encode a -o b", ""),
    ("kavc encode a", "")])
def test_completion(prefix, tmp_path, line, words):
    offered = output("bash", "-c", f"""
        . {prefix}/share/bash-completion/completions/kavc
        COMP_WORDS=({line}) COMP_CWORD={line.count(" ")}
        _kavc {prefix}/bin/kavc {" ".join(line.split()[:-3:-1])}
        echo "${{COMPREPLY[@]}}" """, cwd=tmp_path)
    assert sorted(offered.split()) == sorted(words.split())


def test_install_takes_the_module_along(make, tmp_path):
    (tmp_path / "Module.symvers").touch()
    (tmp_path / "include/generated").mkdir(parents=True)
    (tmp_path / "include/generated/utsrelease.h").write_text(
        '#define UTS_RELEASE "6.1.0"')
    assert "/lib/modules/6.1.0/updates/kavc" in make(
        "--dry-run", "install", f"KDIR={tmp_path}", f"DESTDIR={tmp_path}")


def test_uninstall_leaves_no_file(make, tmp_path):
    places = f"DESTDIR={tmp_path}/a b", "PREFIX=/opt/k", "LIBDIR=/opt/k/lib64"
    make("install-tool", "install-library", "install-docs",
         "install-dkms-source", *places)
    assert "libdir=/opt/k/lib64\n" in (
        tmp_path / "a b/opt/k/lib64/pkgconfig/libkavc.pc").read_text()
    make("uninstall", *places)
    assert [path for path in tmp_path.rglob("*") if not path.is_dir()] == []


@pytest.mark.full
@pytest.mark.parametrize("without", ["h263 jpeg", "h263 mpeg4 mpeg2",
                                     "h263 mpeg4 mpeg2 jpeg"])
def test_formats_can_be_left_out(tmp_path, without):
    subprocess.run(["make", "-s", "-C", Path(__file__).parents[2], "tool",
                    f"BUILD={tmp_path}", f"WITHOUT={without}", "CFLAGS=-O1"],
                   stdout=subprocess.DEVNULL, check=True)
    for codec in "h264", "h263", "mpeg4", "mpeg2", "jpeg":
        result = subprocess.run(
            [tmp_path / "kavc", "encode", "-", "-o", "-", "--software",
             "--size", "128x96", "--codec", codec], input=bytes(128 * 144),
            capture_output=True)
        assert bool(result.stdout) == (codec not in without)
        assert (b"left out" in result.stderr) == (codec in without)
