# SPDX-License-Identifier: GPL-2.0
"""A local page in headless Chromium, driven through the DevTools pipe."""
import base64
import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

# Only ends a hang.
PATIENCE = 120

# Chromium's sandbox refuses root, and the pages are our own. No name resolves,
# so neither a page nor the browser itself reaches the network.
FLAGS = ("--headless", "--remote-debugging-pipe", "--no-sandbox",
         "--no-zygote", "--disable-gpu", "--disable-dev-shm-usage",
         "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-extensions",
         "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND",
         "--hide-scrollbars")


class Page:
    """One tab. `errors` has what went wrong in it, and `requests` each URL
    that it asked for, other than its own and data: ones."""

    def __init__(self, process):
        self.process, self.session, self.url = process, None, None
        self.unread, self.calls, self.loaded = b"", 0, False
        self.errors, self.requests = [], []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True,
                                 **target)["sessionId"]
        for domain in "Page", "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")

    def receive(self):
        pipe = self.process.stdout
        while b"\0" not in self.unread:
            assert select.select([pipe], [], [], PATIENCE)[0], "nothing comes"
            more = os.read(pipe.fileno(), 1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        self.note(message.get("method"), message.get("params"))
        return message

    def note(self, event, details):
        if event == "Page.loadEventFired":
            self.loaded = True
        elif event == "Network.requestWillBeSent":
            url = details["request"]["url"]
            if url != self.url and not url.startswith("data:"):
                self.requests.append(url)
        elif event == "Runtime.exceptionThrown":
            self.errors.append(details["exceptionDetails"])
        elif event == "Runtime.consoleAPICalled":
            if details["type"] in ("error", "assert"):
                self.errors.append(details["args"])
        elif event == "Log.entryAdded":
            if details["entry"]["level"] == "error":
                self.errors.append(details["entry"]["text"])

    def call(self, method, **params):
        """Any method of the DevTools protocol."""
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params}
        if self.session:
            message["sessionId"] = self.session
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self.calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def load(self, path):
        self.url, self.loaded = Path(path).resolve().as_uri(), False
        assert "errorText" not in self.call("Page.navigate", url=self.url)
        while not self.loaded:
            self.receive()

    def evaluate(self, script):
        """The value of some JavaScript; a promise is awaited."""
        answer = self.call("Runtime.evaluate", expression=script,
                           returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width,
                  height=height, deviceScaleFactor=1, mobile=False)

    def prefer(self, scheme):
        """Either "light" or "dark"."""
        self.call("Emulation.setEmulatedMedia", features=[
            {"name": "prefers-color-scheme", "value": scheme}])

    def screenshot(self, path=None):
        """What the window shows, as PNG."""
        png = base64.b64decode(self.call("Page.captureScreenshot")["data"])
        if path:
            Path(path).write_bytes(png)
        return png


@contextlib.contextmanager
def open_page(path, width=1280, height=900):
    """The loaded Page, or a skip if there is no Chromium."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("no Chromium")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        # The protocol's descriptors are 3 and 4.
        with subprocess.Popen(
                ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh",
                 program, *FLAGS, f"--user-data-dir={home}", "about:blank"],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL, start_new_session=True,
                env={**os.environ, "HOME": home, "TMPDIR": home}) as process:
            try:
                page = Page(process)
                page.resize(width, height)
                page.load(path)
                yield page
            finally:
                os.killpg(process.pid, signal.SIGKILL)
