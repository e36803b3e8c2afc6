"""An untimed MiniZinc run, with solutions left as the JSON that MiniZinc reads back as data."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from minizinc import Status

from benchmarks.process import execute
from benchmarks.timing import GRACE_SECONDS, Solution

_JSON_OUTPUT = ("--json-stream", "--output-mode", "json", "--output-objective")


@dataclass(frozen=True)
class Reply:
    status: Status
    solutions: Sequence[Solution]
    error: str

    @property
    def objective(self) -> Any:
        return self.solutions[-1].get("_objective") if self.solutions else None


def ask(command: Sequence[str | Path], *, seconds: float, folder: Path | None = None) -> Reply:
    """Runs a `minizinc` command line under a time limit."""
    execution = execute(
        [*command, *_JSON_OUTPUT, "--time-limit", str(round(seconds * 1000))],
        deadline=seconds + GRACE_SECONDS,
        folder=folder,
    )
    messages = messages_of(execution.stdout)
    solutions = [m["output"].get("json", {}) for m in messages if m["type"] == "solution"]
    errors = [m.get("message", m.get("what", "")) for m in messages if m["type"] == "error"]
    statuses = [Status.from_str(m["status"]) for m in messages if m["type"] == "status"]
    if execution.exit_code not in (0, None) or Status.ERROR in statuses:
        return Reply(Status.ERROR, solutions, " ".join(errors) or execution.complaint)
    unfinished = Status.SATISFIED if solutions else Status.UNKNOWN
    return Reply((statuses[-1] if statuses else None) or unfinished, solutions, "")


def messages_of(output: bytes) -> list[dict[str, Any]]:
    """The stream's objects. A model's `trace` puts other text between them, and a kill cuts one."""
    messages = []
    for line in output.decode(errors="replace").split("\n"):
        start = line.find('{"type"')
        if start >= 0 and line.endswith("}"):
            messages.append(json.loads(line[start:], strict=False))
    return messages
