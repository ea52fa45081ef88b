# SPDX-License-Identifier: GPL-2.0
"""The host's end of a running guest."""
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from . import agent

TESTS = Path(__file__).resolve().parents[1]
RUN = TESTS.parent / "vm" / "run"

# Only ends a hang; far above what any request takes, even under emulation.
TIMEOUT = 600
# The first request may wait for the builds of a kernel and of the driver.
FIRST_TIMEOUT = 3600
EMULATED = ("latest", "stock-6.12", "stock-6.1")
KERN_WARNING = 4
# videobuf2's advice to v4l2-compliance, which queues a buffer without a size.
ADVICE = ("use of bytesused == 0 is deprecated", "use the actual size instead")
# A rate limit's count of what it dropped, which is always a warning.
DROPPED = " callbacks suppressed"


def is_complaint(record):
    header, _, text = record.partition(";")
    return (int(header.partition(",")[0]) <= KERN_WARNING and
            not text.startswith(ADVICE) and DROPPED not in text)


def complaints(log):
    return list(filter(is_complaint, log))


def at_full_level(*cases):
    """Test parameters that only `make test-full` runs."""
    return [pytest.param(*case if isinstance(case, tuple) else [case],
                         marks=pytest.mark.full) for case in cases]


def default_clients(kernel):
    return "debian-13" if kernel == "latest" else "host"


class Guest:
    """A guest in which all of the given folder is shared with the host.

    It boots at its first request, and again if it has been shut down.
    """

    def __init__(self, kernel, parameters, folder, clients=None):
        self.kernel = kernel
        self.clients = clients or default_clients(kernel)
        self.emulated = kernel in EMULATED
        self.parameters = parameters
        self.folder = folder
        self.process = None
        self.last_used = 0

    def _boot(self):
        self.mailbox = Path(tempfile.mkdtemp(prefix=self.kernel,
                                             dir=self.folder))
        self.output = self.mailbox / "output"
        self.requests = 0
        # The agent would wait for ever if pytest were killed.
        command = ["setpriv", "--pdeathsig", "TERM", RUN, "--kernel",
                   self.kernel, "--clients", self.clients]
        for parameter in self.parameters:
            command += ["--param", parameter]
        python = sys.executable if self.clients == "host" else "python3"
        command += ["--", "env", f"PYTHONPATH={TESTS}", python, "-BS", "-m",
                    agent.__name__, self.mailbox]
        with self.output.open("w") as output:
            self.process = subprocess.Popen(command, cwd=self.folder,
                                            stdout=output,
                                            stderr=subprocess.STDOUT)

    def is_running(self):
        return bool(self.process) and self.process.poll() is None

    def _send(self, request):
        path = self.mailbox / f"{self.requests}.request"
        self.requests += 1
        agent.post(path, request)
        return path.with_suffix(".reply")

    def _ask(self, function, args, options):
        if not self.process:
            self._boot()
        self.last_used = time.monotonic()
        path = self._send((function.__module__, function.__name__, args,
                           options))
        deadline = time.monotonic() + (TIMEOUT if self.requests > 1 else
                                       FIRST_TIMEOUT)
        reply = agent.collect(path, lambda: self.is_running() and
                              time.monotonic() < deadline)
        if not reply:
            self.process.terminate()
            self.process.wait()
            self.process = None
            pytest.fail(f"the {self.kernel} guest gave no answer:\n"
                        f"{self.output.read_text(errors='replace')}")
        return reply

    def call(self, function, *args, **options):
        """Calls a module's function in the guest; the log must stay clean."""
        return self.call_judged(complaints, function, *args, **options)

    def call_judged(self, judge, function, *args, **options):
        """The same, where the judge picks what is wrong out of the log."""
        result, error, log = self._ask(function, args, options)
        if judge(log):
            pytest.fail("the kernel complained:\n" + "".join(log), False)
        if error:
            pytest.fail(f"in the {self.kernel} guest:\n{error}", False)
        return result

    def shell(self, command, cwd, status=0):
        """Runs a command line and checks its status, unless that is None."""
        result = self.call(subprocess.run, ["bash", "-ec", command], cwd=cwd,
                           capture_output=True, text=True, errors="replace",
                           timeout=TIMEOUT / 2)
        assert status in (None, result.returncode), \
            result.stdout + result.stderr
        return result

    def leaks(self):
        """The debug guest's kmemleak report, which takes age and two scans."""
        return self.shell("""sleep 6
            echo scan >kmemleak
            echo scan >kmemleak
            cat kmemleak""", "/sys/kernel/debug").stdout

    def shut_down(self):
        """Unloads the driver, and has the run script judge the whole log."""
        if self.process:
            self._send(())
            status = self.process.wait(TIMEOUT)
            self.process = None
            assert status == os.EX_OK, self.output.read_text(errors="replace")
