"""Choosing one instance of each model from a checkout of MiniZinc/mzn-challenge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.errors import BenchmarkError

YEARS = range(2019, 2024)

_COMMENT = re.compile(r"%.*|/\*[\s\S]*?\*/")
_DIAGRAM_CALL = re.compile(r"\b(?:(?:cost_)?regular(?:_nfa)?|table)\s*\(")


@dataclass(frozen=True)
class Entry:
    model: str
    year: int
    files: tuple[Path, ...]  # the last one tells the instances of the model apart

    @property
    def name(self) -> str:
        return f"{self.model}/{self.files[-1].stem}"

    @property
    def has_diagrams(self) -> bool:
        """Whether the model's text calls `regular` or `table`."""
        text = self.files[0].read_text(errors="replace")
        return _DIAGRAM_CALL.search(_COMMENT.sub("", text)) is not None


def choose_entries(
    checkout: Path, years: Sequence[int], *, median: bool, patterns: Sequence[str] = ()
) -> list[Entry]:
    """Each model in the newest of these years that has it, with its smallest or median data."""
    folders = {
        folder.name: (year, folder)
        for year in sorted(years)
        for folder in checkout.glob(f"{year}/*/")
        if not patterns or any(fnmatchcase(folder.name, pattern) for pattern in patterns)
    }
    entries = [
        Entry(model, year, instances[(len(instances) - 1) // 2 if median else 0])
        for model, (year, folder) in sorted(folders.items())
        if (instances := _instances_by_size(folder))
    ]
    if not entries:
        raise BenchmarkError(
            f"{checkout}: no such models; name a checkout of MiniZinc/mzn-challenge"
        )
    return entries


def _instances_by_size(folder: Path) -> list[tuple[Path, ...]]:
    """Where a folder has no data files, each model file is an instance."""
    models = sorted(folder.glob("*.mzn"))
    data = [path for path in folder.rglob("*") if path.suffix in (".dzn", ".json")]
    instances: list[tuple[Path, ...]] = [(model,) for model in models]
    if data and models:
        instances = [(models[0], path) for path in data]
    return sorted(instances, key=lambda files: (files[-1].stat().st_size, files[-1].name))
