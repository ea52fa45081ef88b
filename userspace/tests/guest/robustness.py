# SPDX-License-Identifier: GPL-2.0
"""What test_robustness.py does in a guest, around the exerciser."""
import os
import re
import select
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from . import agent, status, v4l2

LOG_LEVELS = Path("/proc/sys/kernel/printk")
DMA_BUFS = Path("/sys/kernel/debug/dma_buf/bufinfo")
FAULT_INJECTORS = "failslab", "fail_page_alloc"
# Seconds; the driver looks for planes to free once in each.
PATIENCE = 30


def exercise(program, folder, *arguments):
    """Returns the exit status, what was printed, and the kernel's log.

    A long run writes more than the log can hold, so it is read meanwhile. The
    output goes to a file: a thread that hangs would keep a pipe open.
    """
    kmsg = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
    os.lseek(kmsg, 0, os.SEEK_END)
    log = []
    with (folder / "output").open("w+") as output:
        process = subprocess.Popen([program, *map(str, arguments)], cwd=folder,
                                   stdout=output, stderr=output)
        ended = os.pidfd_open(process.pid)
        while ended not in select.select([kmsg, ended], [], [])[0]:
            log += agent.new_log_lines(kmsg)
        log += agent.new_log_lines(kmsg)
        os.close(ended)
        os.close(kmsg)
        output.seek(0)
        return process.wait(), output.read(), log


@contextmanager
def only_errors_on_the_console():
    before = LOG_LEVELS.read_text()
    LOG_LEVELS.write_text("4")
    try:
        yield
    finally:
        LOG_LEVELS.write_text(before)


def starve(*arguments):
    """Here the kernel rightly warns, so the caller has to judge the log."""
    with only_errors_on_the_console():
        try:
            return exercise(*arguments)
        finally:
            for name in FAULT_INJECTORS:
                knobs = Path("/sys/kernel/debug", name)
                (knobs / "probability").write_text("0")


def memory_in_use():
    with v4l2.Node(os.environ["KAVC_DEC"]):
        page, = status.pages()
        return int(re.match(r"\d+", page["total memory"])[0])


def wait_until_all_is_freed():
    """Planes that were mapped or exported go a little later."""
    assert list(status.pages()) == []
    deadline = time.monotonic() + PATIENCE
    while (left := memory_in_use()) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not left, f"{left} bytes are still held:\n{DMA_BUFS.read_text()}"
