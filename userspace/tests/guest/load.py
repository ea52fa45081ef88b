# SPDX-License-Identifier: GPL-2.0
"""What test_load.py does in a guest: crowds of sessions, kills and freezes."""
import hashlib
import itertools
import multiprocessing
import os
import random
import select
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from . import annexb, scenarios, status, v4l2
from .client import Decoder, Encoder

processes = multiprocessing.get_context("fork")
# Only ends a hang.
TIMEOUT = 120
THREADS = "Worker Threads"


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def digest(packets):
    return hashlib.md5(b"".join(packet.data for packet in packets)).hexdigest()


def encode(path, width, height):
    return digest(scenarios.encode(path, width, height))


def decode(path):
    return scenarios.decode(path)[0]


class LoadedEncoder(Encoder):
    """Has a buffer for each frame and each packet, so never waits for us."""

    def __init__(self, threads, path, width, height):
        frames = scenarios.split_frames(path, width, height)
        super().__init__(width, height, len(frames) + 1, {THREADS: threads})
        self.send(*frames)
        self.capture.start()

    def set_off(self):
        self.output.start()

    def outcome(self):
        return digest(self.results)


class LoadedDecoder(Decoder):
    """The same for a decoder, which starts with its first picture."""

    def __init__(self, threads, path):
        super().__init__(buffers=1)
        first, *rest = annexb.access_units(path.read_bytes())
        self.rest = b"".join(rest)
        self.buffers = len(rest) + 2
        self.set(THREADS, threads)
        self.send(first)
        self.wait_for_format()
        self.wait(select.POLLOUT)
        self.reclaim()

    def set_off(self):
        self.send(self.rest)

    def outcome(self):
        return self.digest.hexdigest()


@contextmanager
def ahead_of_the_workers():
    before = os.getpriority(os.PRIO_PROCESS, 0)
    os.setpriority(os.PRIO_PROCESS, 0, -20)
    try:
        yield
    finally:
        os.setpriority(os.PRIO_PROCESS, 0, before)


def cpu_times():
    """Each with the moment of its reading, which can wait for the session."""
    return [(int(page["cpu time"].split()[0]) / 1000, time.monotonic())
            for page in status.pages()]


def race(entrants):
    """Each entrant is a Loaded class and its arguments.

    Returns the part of a CPU that each got from the last start to the first
    finish, and the digest of all its output.
    """
    with ExitStack() as stack:
        codecs = [stack.enter_context(kind(*arguments))
                  for kind, *arguments in entrants]
        with ahead_of_the_workers():
            for codec in codecs:
                codec.set_off()
                codec.command(v4l2.STOP)
            head_starts = cpu_times()
            finished = select.select([], [], [codec.fd for codec in codecs],
                                     2 * TIMEOUT)[2]
            assert finished, "no session has finished"
            shares = [(used - head_start) / (end - start)
                      for (used, end), (head_start, start)
                      in zip(cpu_times(), head_starts)]
        for codec in codecs:
            while not codec.ended:
                codec.advance()
        return shares, [codec.outcome() for codec in codecs]


def encoder_life(exported, path, width, height):
    """Yields the name of each phase as it begins."""
    frames = scenarios.split_frames(path, width, height)
    yield "set-up"
    with Encoder(width, height, controls=scenarios.DELAYED) as encoder:
        if exported:
            encoder.output.export()
            encoder.capture.export()
        encoder.start()
        yield "streaming"
        encoder.send(*frames, *frames)
        yield "drain"
        encoder.drain()
        yield "close"


def decoder_life(exported, first, second):
    """The second stream has another size."""
    before, after = (annexb.access_units(path.read_bytes())
                     for path in (first, second))
    yield "set-up"
    with Decoder() as decoder:
        if exported:
            decoder.output.export()
        decoder.send(before[0])
        decoder.wait_for_format()
        if exported:
            decoder.capture.export()
        yield "streaming"
        decoder.send(*before[1:])
        yield "source change"
        old = decoder.format
        decoder.send(after[0])
        while decoder.format is old:
            decoder.advance()
        if exported:
            decoder.capture.export()
        yield "drain"
        decoder.send(b"".join(after[1:]))
        decoder.drain()
        yield "close"


def durations(life):
    marks = [(phase, time.monotonic()) for phase in itertools.chain(life, [0])]
    return {phase: end - start
            for (phase, start), (_, end) in itertools.pairwise(marks)}


def live_until(life, phase, pipe):
    """Tells when the phase begins, and goes no further than its end."""
    while next(life) != phase:
        pass
    pipe.send(phase)
    next(life, None)
    signal.pause()


def kill_during(life, phase, delay):
    ours, theirs = processes.Pipe()
    client = processes.Process(target=live_until, args=(life, phase, theirs))
    client.start()
    theirs.close()
    try:
        assert ours.poll(TIMEOUT) and ours.recv() == phase
        time.sleep(delay)
    finally:
        client.kill()
        client.join(TIMEOUT)
    return client.exitcode


def kill_in_every_phase(lives, rounds, bystanders):
    """Returns the phase and exit code of each victim, and Crowd's results."""
    generator = random.Random(0)
    endings = []
    with Crowd(bystanders) as crowd:
        for (life, *arguments), exported in itertools.product(lives, (0, 1)):
            for phase, span in durations(life(exported, *arguments)).items():
                endings += [(phase, kill_during(life(exported, *arguments),
                                                phase,
                                                generator.uniform(0, span)))
                            for _ in range(rounds)]
        return endings, crowd.finish()


class Crowd:
    """Processes that each make one call again and again."""

    def __init__(self, calls):
        self.ending = processes.RawValue("b")
        self.pipes, self.members = [], []
        for call in calls:
            ours, theirs = processes.Pipe()
            member = processes.Process(target=self._repeat,
                                       args=(theirs, *call))
            member.start()
            theirs.close()
            self.pipes.append(ours)
            self.members.append(member)

    def _repeat(self, pipe, function, *arguments):
        results = {function(*arguments)}
        while not self.ending.value:
            results.add(function(*arguments))
        pipe.send(results)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for member in self.members:
            member.kill()
            member.join(TIMEOUT)

    def finish(self):
        """Returns the set of results that each has had."""
        self.ending.value = True
        assert all(pipe.poll(TIMEOUT) for pipe in self.pipes), "one is stuck"
        return [pipe.recv() for pipe in self.pipes]


def encode_blocking(path, width, height):
    """Spends its time asleep in DQBUF."""
    with Encoder(width, height, buffers=1) as encoder:
        os.set_blocking(encoder.fd, True)
        encoder.start()
        packets = []
        for frame in scenarios.split_frames(path, width, height):
            encoder.send(frame)
            packets.append(encoder.capture.take())
            encoder.output.take()
            encoder.capture.put()
        return digest(packets)


def abandon(streamoff, path, width, height):
    """Spends its time in STREAMOFF or close, which wait for the workers."""
    with Encoder(width, height) as encoder:
        encoder.start()
        encoder.send(*scenarios.split_frames(path, width, height)[:3])
        if streamoff:
            encoder.capture.stop()
            encoder.output.stop()


def system_freezer(pids):
    """Suspends as far as freezing all tasks and workqueues, and resumes."""
    Path("/sys/module/suspend/parameters/pm_test_delay").write_text("0")
    Path("/sys/power/pm_test").write_text("freezer")
    successes = Path("/sys/power/suspend_stats/success")

    def freeze_and_thaw():
        before = int(successes.read_text())
        Path("/sys/power/state").write_text("freeze")
        assert int(successes.read_text()) == before + 1

    return freeze_and_thaw


def cgroup_freezer(pids):
    root = Path("/sys/fs/cgroup")
    if not root.is_mount():
        subprocess.run(["mount", "-t", "cgroup2", "none", root], check=True)
    group = root / f"crowd-{pids[0]}"
    group.mkdir()
    for pid in pids:
        (group / "cgroup.procs").write_text(str(pid))

    def freeze_and_thaw():
        for state in "1", "0":
            (group / "cgroup.freeze").write_text(state)
            wait_until(lambda: f"frozen {state}" in
                       (group / "cgroup.events").read_text())

    return freeze_and_thaw


def stop_signal(pids):
    def freeze_and_thaw():
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        wait_until(lambda: all(") T " in Path(f"/proc/{pid}/stat").read_text()
                               for pid in pids))
        for pid in pids:
            os.kill(pid, signal.SIGCONT)

    return freeze_and_thaw


def freeze_repeatedly(freezer, rounds, calls):
    generator = random.Random(0)
    with Crowd(calls) as crowd:
        freeze_and_thaw = freezer([member.pid for member in crowd.members])
        for _ in range(rounds):
            time.sleep(generator.uniform(0, 0.5))
            freeze_and_thaw()
        return crowd.finish()
