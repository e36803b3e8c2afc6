"""Explaining a FlatZinc text, and reading the report as its user would."""

import math
import re

from cp_solver.options import Options
from fzn_backend.explaining import Explanation
from fzn_backend.parser import parse


def explanation_of(text, folder, seconds=math.inf, **options):
    path = folder / "m.fzn"
    path.write_text(text)
    return Explanation(parse(text), str(path), Options(**options), 0, seconds=seconds)


def explain(text, folder, **options):
    explanation = explanation_of(text, folder, **options)
    explanation.find()
    return list(explanation.lines(None))


def numbers(text):
    """The members of `4`, `1..3`, `{1..3,7}` or `{5,12,..,96}`."""
    if stepped := re.fullmatch(r"\{(\d+),(\d+),\.\.,(\d+)\}", text):
        first, second, last = map(int, stepped.groups())
        return list(range(first, last + 1, second - first))
    ranges = [list(map(int, piece.split(".."))) for piece in text.strip("{}").split(",")]
    return [number for ends in ranges for number in range(ends[0], ends[-1] + 1)]


def entries(report):
    """The file's lines in each numbered entry."""
    found = []
    for label, lines in re.findall(r"(?m)^ +(\[\d+\] )?lines? (\S+): ", "\n".join(report)):
        found += [set()] * bool(label)
        found[-1].update(numbers(lines))
    return found


def claims_minimal(report):
    return report[-1].startswith("The set is minimal")
