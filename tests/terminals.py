"""A command on a pseudo-terminal, and what a person would see there."""

import os
import pty
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path


class Terminal:
    def __init__(self, command, folder):
        self._screen, device = pty.openpty()
        self._shown = b""
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1]), "TERM": "xterm"}
        self._process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=device, stderr=device, process_group=0
        )
        os.close(device)

    def __enter__(self):
        return self

    def __exit__(self, error_type, *_):
        if error_type is not None:
            self._process.kill()
        with suppress(OSError):  # which is how the end of the output shows
            while chunk := os.read(self._screen, 4096):
                self._shown += chunk
        os.close(self._screen)
        self.exit_code = self._process.wait()

    def wait_for(self, pattern):
        while not re.search(pattern.encode(), self._shown):
            self._shown += os.read(self._screen, 4096)

    def press_ctrl_c(self):
        os.killpg(self._process.pid, signal.SIGINT)

    def lines(self):
        """Without what was erased."""
        lines = self._shown.decode().split("\r\n")
        return list(filter(None, (line.rpartition("\r\x1b[K")[2] for line in lines)))
