# SPDX-License-Identifier: GPL-2.0
"""Speed through the nodes, by the tool's own clock, against the process."""
import re
import shlex
import subprocess

from .encode import LIVE_OPTIONS
from .measure import BenchError, Command, Meter, execute, words
from .media import BASELINE_1080P, CABAC_1080P, STREET, TOP, Media
from .report import Row, say

# Reading the host's files is slow in a guest, so the input is first copied to
# memory. Arguments: input, rounds, node, and the tool's command line.
SCRIPT = """
set -e
copy=$(mktemp -p /dev/shm)
trap 'rm "$copy"' EXIT
cp "$1" "$copy"
rounds=$2 node=$(printenv "$3")
shift 3
for _ in $(seq "$rounds"); do
    "$@" "$copy" --threads 1 --device "$node"
done
"""


def launcher(meter: Meter) -> Command:
    """A command that runs another one where the nodes are."""
    listing = subprocess.check_output([meter.tool, "devices"], text=True)
    nodes = {role: path for path, role in
             re.findall(r"^(\S+): (encoder|decoder),", listing, re.M)}
    if len(nodes) == 2:
        say("  the loaded driver")
        return ["env", f"KAVC_ENC={nodes['encoder']}",
                f"KAVC_DEC={nodes['decoder']}"]
    say("  User-Mode Linux: native code on one CPU, but slow system calls")
    guest = TOP / "userspace" / "vm" / "run"
    if subprocess.run([guest, "--prepare"]).returncode:
        raise BenchError("the guest could not be prepared")
    return [guest, "--"]


def best_speed(command: Command) -> float:
    speeds = re.findall(r"([\d.]+) frames/s", execute(command))
    if not speeds:
        raise BenchError(f"no speed from {shlex.join(words(command))}")
    return max(map(float, speeds))


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nThrough the nodes")
    launch = launcher(meter)
    encode = ["encode", "-o", "/dev/null", *LIVE_OPTIONS]
    jobs = [("encoding 1080p", "KAVC_ENC", encode, media.y4m(STREET))]
    jobs += [(f"decoding {stream.name}", "KAVC_DEC", ["decode", "--null"],
              media.long_stream(stream))
             for stream in (BASELINE_1080P, CABAC_1080P)]
    rows = []
    for what, variable, arguments, source in jobs:
        process = max(best_speed(meter.kavc(*arguments, source))
                      for _ in range(meter.rounds))
        node = best_speed([*launch, "sh", "-c", SCRIPT, "sh", source,
                           meter.rounds, variable, meter.tool, *arguments])
        say(f"  {what:24} | node {node:6.1f} frames/s"
            f" | process {process:6.1f} frames/s")
        rows.append(Row(f"{what}: node's speed against the process's",
                        node / process))
    return rows
