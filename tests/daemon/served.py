"""`ncap serve` on a rig in a temporary folder, for the tests and the benchmark in Python."""

import json
import os
import pathlib
import shutil
import subprocess
import tempfile
import time
import urllib.error
import urllib.request

SOURCE = pathlib.Path(__file__).resolve().parents[2]
NCAP = os.environ.get("NCAP", SOURCE / "build/bin/ncap")
# No proxy stands between a test and its own daemon.
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def eventually(holds, pause=0.02):
    deadline = time.monotonic() + 60
    while not (found := holds()):
        if time.monotonic() > deadline:
            raise AssertionError("it never happened")
        time.sleep(pause)
    return found


class Daemon:
    def __init__(self, example=None):
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="leafwise-test-"))
        self.process = None
        self.address = None
        if example:
            shutil.copytree(SOURCE / "examples" / example, self.folder, dirs_exist_ok=True)

    def start(self, *flags, listen="127.0.0.1:0"):
        with open(self.folder / "log", "a") as log:
            self.process = subprocess.Popen(
                [NCAP, "serve", self.folder, "--listen", listen, *flags],
                stdout=subprocess.PIPE, stderr=log, text=True)
        with self.process.stdout as lines:
            self.address = lines.readline().split()[-1].rstrip("/")

    def stop(self, status=0):
        if self.process:
            self.process.terminate()
            ended, self.process = self.process.wait(), None
            assert ended == status, (self.folder / "log").read_text()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def write(self, name, text):
        (self.folder / ".draft").write_text(text)
        (self.folder / ".draft").rename(self.folder / name)

    def open(self, target):
        try:
            return OPENER.open(self.address + target, timeout=60)
        except urllib.error.HTTPError as refusal:
            return refusal

    def json(self, target):
        with self.open(target) as response:
            return json.load(response)
