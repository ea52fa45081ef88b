# SPDX-License-Identifier: GPL-2.0
"""The nodes against the core in a process: speed, and a frame's latency."""
from collections import defaultdict
from dataclasses import replace
from statistics import median, quantiles

from .measure import BenchError, Meter
from .media import CABAC_5M, STREET, TINY, Media
from .pace import (Job, Place, Race, best_seconds, decoding, encoding,
                   find_nodes, read_chunks)
from .report import Row, say

MAX_NODE_TIME = 1.15
LOOPS = {"encode": 4, "decode": 12}
LATENCY_LOOPS = 10
# Turns are short, since a shared machine's speed drifts.
TURNS_PER_ROUND = 2


def checked_results(process: Place, node: Place, job: Job) -> Job:
    """Returns the job of decoding what both have made."""
    saved = [job.chunks.with_name(f"{name}-{job.direction}d.chunks")
             for name in ("process", "node")]
    for place, path in zip((process, node), saved):
        place.run(Race(job, 1, ["--save", path]))
    width, height = map(int, job.size.split("x"))
    # Of a frame only luma, since a node's buffers have more lines.
    end = width * height if job.direction == "decode" else None
    ours, theirs = ([chunk[:end] for chunk in read_chunks(path)]
                    for path in saved)
    if ours != theirs:
        raise BenchError(f"a node and the process {job.direction} differently")
    return replace(job, direction="decode", chunks=saved[0])


def compare_speeds(meter: Meter, node: Place,
                   pairs: list[tuple[Job, Job]]) -> list[Row]:
    """Each pair is a job, and the same with frames of next to no work."""
    process = Place(meter)
    times: dict[tuple[str, Job], list[float]] = defaultdict(list)
    for _ in range(TURNS_PER_ROUND * meter.rounds):
        for pair in pairs:
            races = [Race(job, LOOPS[job.direction]) for job in pair]
            for name, place, entries in (
                    ("process", process, races), ("node", node, races),
                    ("small pages", process,
                     [replace(races[0], options=["--small-pages"])])):
                for race, laps in zip(entries, place.run(*entries)):
                    times[name, race.job].append(best_seconds(race.job, laps))

    say(f"  {'ms for a 1080p frame':22}  process     node  =  process"
        "  + small pages  + hand-over  + the rest")
    ms = {key: 1000 * min(seconds) for key, seconds in times.items()}
    rows = []
    for job, tiny in pairs:
        own, total = ms["process", job], ms["node", job]
        pages = ms["small pages", job] - own
        hand_over = ms["node", tiny] - ms["process", tiny]
        say(f"  {job.direction:22}{own:9.2f}{total:9.2f}{own:12.2f}"
            f"{pages:15.2f}{hand_over:13.2f}"
            f"{total - own - pages - hand_over:12.2f}")
        rows.append(Row(f"{job.direction} 1080p: the node's time against a "
                        "process's", total / own, at_most=MAX_NODE_TIME))
    return rows


def print_latencies(node: Place, jobs: list[Job]) -> None:
    say(f"  {'ms from QBUF to DQBUF':22}   median      99%")
    races = [Race(job, 1 + LATENCY_LOOPS, ["--lockstep"]) for job in jobs]
    for job, laps in zip(jobs, node.run(*races)):
        waits = [(lap.done - lap.sent) / 1e6 for lap in laps[job.frames:]]
        say(f"  {job.direction:22}{median(waits):9.2f}"
            f"{quantiles(waits, n=100, method='inclusive')[-1]:9.2f}")


def run(meter: Meter, media: Media) -> list[Row]:
    say("\nThrough the nodes")
    node = find_nodes(meter)
    if not node:
        return []
    encode, decode = encoding(media, STREET), decoding(media, CABAC_5M)
    low_delay = checked_results(Place(meter), node, encode)
    checked_results(Place(meter), node, decode)
    rows = compare_speeds(meter, node, [
        (encode, encoding(media, TINY)),
        (decode, decoding(media, replace(CABAC_5M, clip=TINY, options="")))])
    print_latencies(node, [encode, low_delay])
    return rows
