"""The public networks and their known counts."""

import re
from pathlib import Path
from typing import NamedTuple

from benchmarks.errors import BenchmarkError

_ALL_DECLARED = re.compile(r"over all declared variables (\d+)(?: \* (\d+)\^(\d+))?")
_VARIABLES = re.compile(r"\b(\d+) variables")


class Answer(NamedTuple):
    name: str
    path: Path
    solutions: int | None  # None: some solutions, but how many is not known
    variable_count: int | None  # for a file in d4's format

    def accepts(self, count: int) -> bool:
        return count > 0 if self.solutions is None else count == self.solutions


def read_answers(folder: Path) -> list[Answer]:
    """The rows of answers.tsv: a file, a count or SAT or UNSAT, and how that is known."""
    try:
        _, *lines = (folder / "answers.tsv").read_text(encoding="utf-8").splitlines()
    except OSError as error:
        raise BenchmarkError(f"{folder}: cannot read answers.tsv ({error.strerror})") from None
    return [_answer(folder, *line.split("\t")) for line in lines if line]


def _answer(folder: Path, name: str, answer: str, remark: str) -> Answer:
    count = None if answer == "SAT" else 0 if answer == "UNSAT" else int(answer)
    if whole := _ALL_DECLARED.search(remark):
        count = int(whole[1]) * int(whole[2] or 1) ** int(whole[3] or 1)
    variables = _VARIABLES.search(remark) if ".nnf" in name else None
    return Answer(name, folder / name, count, int(variables[1]) if variables else None)
