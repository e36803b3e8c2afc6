"""A results folder: setup.json says how it is measured, and runs.jsonl has a line for each run.

The same command carries on from there. A folder refuses another limit, memory cap, machine or
MiniZinc version. It does not notice a change to mddsat itself: use `--again` or a new folder.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.verdict import Verdict


@dataclass(frozen=True)
class Record:
    instance: str
    goal: str
    solver: str
    verdict: Verdict
    status: str
    seconds: float
    peak_mb: float | None = None
    value: int | None = None  # the objective or the count
    reason: str = ""
    version: str = ""


@dataclass
class Setup:
    limit: float
    memory_mb: int
    machine: dict[str, str]
    flags: dict[str, list[str]] = field(default_factory=dict)  # by solver
    peers: list[str] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)  # why, by solver


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._setup = folder / "setup.json"
        self._runs = folder / "runs.jsonl"

    def setup(self) -> Setup:
        try:
            return Setup(**json.loads(self._setup.read_text()))
        except FileNotFoundError as error:
            raise BenchmarkError(f"{self.folder}: no results here") from error
        except (ValueError, TypeError) as error:
            raise BenchmarkError(f"{self._setup}: damaged: {error}") from error

    def begin(self, setup: Setup) -> None:
        """Starts the folder, or resumes it if its runs are comparable with the new ones."""
        if self._setup.exists():
            setup = self._merged(self.setup(), setup)
        self.folder.mkdir(parents=True, exist_ok=True)
        self._setup.write_text(json.dumps(asdict(setup), indent=2) + "\n")
        with self._runs.open("ab") as runs:
            runs.truncate(len(self._whole_lines()))

    def _merged(self, old: Setup, new: Setup) -> Setup:
        settings: list[tuple[str, object, object]] = [
            ("a time limit of", old.limit, new.limit),
            ("a memory cap of", old.memory_mb, new.memory_mb),
            *((key, old.machine.get(key), value) for key, value in new.machine.items()),
            *((f"{key} as", old.flags.get(key, value), value) for key, value in new.flags.items()),
        ]
        for what, before, now in settings:
            if before != now:
                raise BenchmarkError(
                    f"{self.folder} was measured with {what} {before}, not {now}; "
                    "choose another folder with --results"
                )
        flags = old.flags | new.flags
        missing = {key: why for key, why in (old.missing | new.missing).items() if key not in flags}
        peers = sorted({*old.peers, *new.peers})
        return Setup(new.limit, new.memory_mb, new.machine, flags, peers, missing)

    def append(self, record: Record) -> None:
        with self._runs.open("a") as runs:
            runs.write(json.dumps(asdict(record)) + "\n")

    def records(self) -> list[Record]:
        """The latest record of each solver on each instance."""
        latest = {}
        for number, line in enumerate(self._whole_lines().splitlines(), start=1):
            try:
                fields = json.loads(line)
                record = Record(**{**fields, "verdict": Verdict(fields["verdict"])})
            except (ValueError, TypeError, KeyError) as error:
                raise BenchmarkError(f"{self._runs}:{number}: not a record: {error}") from error
            latest[record.instance, record.solver] = record
        return list(latest.values())

    def _whole_lines(self) -> bytes:
        # An interrupted run may have left half a line.
        content = self._runs.read_bytes() if self._runs.exists() else b""
        return content[: content.rfind(b"\n") + 1]
