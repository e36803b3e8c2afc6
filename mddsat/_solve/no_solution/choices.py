"""The constraints that the user names with `--may-break`."""

import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from decision_diagrams.text_files import FileError
from fzn_backend.errors import UsageError
from fzn_backend.explaining.sources import Source
from fzn_backend.minizinc_files import SUFFIXES, plain_name, readable
from mddsat._solve.no_solution.marking import Marking
from mddsat._solve.xcsp import is_xcsp

_PLACE = re.compile(r"(?:(.+):)?(\d{1,9})")


def is_meant(choice: str, source: Source) -> bool:
    """A choice is a name, `LINE` or `FILE:LINE`. The first line of an item means all of it."""
    if choice in source.names or choice in source.labels:
        return True
    place, span = _PLACE.fullmatch(choice), source.span
    if place is None or span is None:
        return False
    if place[1] and os.path.basename(place[1]) != os.path.basename(span.file):
        return False
    return int(place[2]) == source.item_line or span.start[0] <= int(place[2]) <= span.end[0]


def check_choices(choices: Sequence[str], paths: Sequence[Path]) -> None:
    """Raises `UsageError`, where that can be told before the search. A bad file is left to that."""
    suffixes = {plain_name(path).suffix for path in paths}
    if any(map(is_xcsp, paths)):
        raise UsageError("--may-break needs a MiniZinc or FlatZinc model.")
    if ".mzn" not in suffixes or not suffixes <= set(SUFFIXES):
        return
    marking = Marking(lambda *_: True)
    with tempfile.TemporaryDirectory() as folder, suppress(FileError):
        readable(paths, Path(folder), marking.marked)
        if fault := complaint(choices, marking.statements):
            raise UsageError(fault)


def complaint(choices: Sequence[str], sources: Sequence[Source]) -> str:
    """What is wrong with the first choice that means no constraint, if there is one."""
    for choice in choices:
        if not any(is_meant(choice, source) for source in sources):
            names = dict.fromkeys(f'"{name}"' for source in sources for name in source.names)
            known = f"The names are {', '.join(names)}" if names else "The model names none"
            return f"--may-break: no constraint has the name or the line `{choice}`. {known}."
    return ""
