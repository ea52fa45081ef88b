# SPDX-License-Identifier: GPL-2.0
"""Checks that each C file includes only what its part of the tree may."""
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)')
V4L2 = re.compile(r"media/|linux/(videodev2|v4l2-)")

# The first pattern that matches a file gives the folders that it may include
# from. \1 stands for a format's folder, such as codec/h264.
CORE = r"codec/include/|codec/core/"
RULES = (
    (r"kunit/|userspace/(tests|fuzz)/", r""),
    (r"codec/include/", r"codec/include/"),
    (r"codec/core/", CORE),
    (r"codec/mpeg4/(?:common|dsp)/",
     CORE + r"|codec/(dct|h263|mpeg4)/(common|dsp)/"),
    (r"codec/(h263|mpeg2|jpeg)/(?:common|dsp)/",
     CORE + r"|codec/(dct|\1)/(common|dsp)/"),
    (r"codec/mpeg4/(dec|enc)/",
     CORE + r"|codec/(dct|h263|mpeg4)/(common|dsp|\1)/"),
    (r"codec/(h263|mpeg2|jpeg)/(dec|enc)/",
     CORE + r"|codec/(dct|\1)/(common|dsp|\2)/"),
    (r"(codec/\w+)/(?:common|dsp)/", CORE + r"|\1/(common|dsp)/"),
    (r"(codec/\w+)/(dec|enc)/", CORE + r"|\1/(common|dsp|\2)/"),
    (r"(codec/\w+)/", CORE + r"|\1/"),
    (r"driver/", r"driver/|uapi/|codec/include/"),
    (r"uapi/", r"uapi/"),
    (r"userspace/examples/", r"$"),
    (r"userspace/host/", r"userspace/host/|codec/include/"),
    (r"(userspace/\w+)/",
     r"\1/|userspace/(cli/|host/host.h)|uapi/|codec/include/"),
)


def allowed(source: str) -> str:
    for part, folders in RULES:
        if match := re.match(part, source):
            return match.expand(folders)
    sys.exit(f"{source}: no rule covers this file")


def resolve(source: Path, name: str) -> str | None:
    """The included file's path from the top, if it is one of ours."""
    for path in source.parent / name, Path(name):
        if path.is_file():
            return os.path.normpath(path)
    return None


def faults(source: Path) -> Iterator[str]:
    folders = allowed(str(source))
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if not (include := INCLUDE.match(line)):
            continue
        name = include[2]
        ours = resolve(source, name)
        if ours and not re.match(folders, ours):
            yield f"{source}:{number}: may not include {ours}"
        if source.parts[0] == "codec" and V4L2.match(name):
            yield f"{source}:{number}: the core may not know V4L2"


if __name__ == "__main__":
    found = [fault for name in sys.argv[1:] for fault in faults(Path(name))]
    sys.exit("\n".join(found) or None)
