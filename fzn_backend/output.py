"""The text that MiniZinc reads: solutions, statistics and status lines."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from fzn_backend.model import Output

COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
_SEPARATOR = "----------\n"
_TRUTH_NAMES = ("false", "true")


class SolutionFormat:
    """One template for a whole solution, so that printing runs no Python per value."""

    def __init__(self, outputs: Sequence[Output]) -> None:
        self._template = "".join(map(_template, outputs)) + _SEPARATOR
        self._runs = [
            (is_boolean, [index for output in run for index in output.variables])
            for is_boolean, run in groupby(outputs, lambda output: output.is_boolean)
        ]

    def text(self, values: Sequence[int]) -> str:
        """A solution with its separator."""
        fields: list[int | str] = []
        for is_boolean, indices in self._runs:
            numbers = map(values.__getitem__, indices)
            fields += map(_TRUTH_NAMES.__getitem__, numbers) if is_boolean else numbers
        return self._template % tuple(fields)


def _template(output: Output) -> str:
    fields = ", ".join(["%s" if output.is_boolean else "%d"] * len(output.variables))
    if output.dimensions is None:
        return f"{output.name} = {fields};\n"
    ranges = "".join(f"{low}..{high}, " for low, high in output.dimensions)
    return f"{output.name} = array{len(output.dimensions)}d({ranges}[{fields}]);\n"


def comments(lines: Iterable[str]) -> str:
    """A line may quote the model, and no character of that may end the comment."""
    printable = ("".join(c if c.isprintable() else "?" for c in line) for line in lines)
    return "".join(f"% {line}\n" for line in printable)


def statistics_text(statistics: Mapping[str, int | float | str]) -> str:
    lines = (f"%%%mzn-stat: {name}={_statistic(value)}\n" for name, value in statistics.items())
    return "".join(lines) + "%%%mzn-stat-end\n"


def _statistic(value: int | float | str) -> str:
    if isinstance(value, str):
        escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'"{escaped}"'
    return f"{value:.6f}" if isinstance(value, float) else f"{value:d}"
