"""Running a program that may be missing, broken or stuck."""

import subprocess
from pathlib import Path
from typing import NamedTuple

_PATIENCE_SECONDS = 60


class Reply(NamedTuple):
    succeeded: bool
    output: str
    complaint: str  # on one line


def ask(*command: str | Path) -> Reply:
    try:
        process = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            timeout=_PATIENCE_SECONDS,
            check=False,
        )
    except OSError as error:
        return Reply(False, "", str(error.strerror))
    except subprocess.TimeoutExpired:
        return Reply(False, "", f"no answer in {_PATIENCE_SECONDS} s")
    complaint = " ".join(process.stderr.split())
    if process.returncode != 0:
        return Reply(False, process.stdout, complaint or f"exit code {process.returncode}")
    return Reply(True, process.stdout, complaint)
