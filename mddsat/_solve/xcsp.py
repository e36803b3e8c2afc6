"""XCSP for `mddsat solve`: the solver's process reads it, and this one names the solution.

Run as a module, it is `fzn-mddsat` with another reader. Before it searches, it prints a legend of
the names that the solutions' numbers belong to, so that the file is parsed only once.
"""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path

from cp_solver.errors import InputError
from decision_diagrams.text_files import FileError, read_bytes
from fzn_backend import command
from fzn_backend.minizinc_files import plain_name
from fzn_backend.model import Model, Output
from mddsat._solve.values import Assignment, Member, Value
from run_control.streams import write_message, write_output

LEGEND = "%%%xcsp: "

_SUFFIXES = (".xml", ".xcsp", ".xcsp3")
_CELL = re.compile(r"(\w+)((?:\[\d+\])+)")


def is_xcsp(path: Path) -> bool:
    return plain_name(path).suffix in _SUFFIXES


def named(solution: str, legend: str) -> list[Assignment]:
    """The cells of an array make one assignment, in which a cell that is no variable is absent."""
    names, symbols, symbolic = json.loads(legend.removeprefix(LEGEND))
    values: list[Value] = [int(number) for number in re.findall(r"(?m) = (-?\d+);$", solution)]
    for place in symbolic:
        number = values[place]
        assert isinstance(number, int)
        values[place] = Member(symbols[number - 1], rank=number)
    arrays: dict[str, dict[tuple[int, ...], Value]] = {}
    declared = set(names)
    for name, value in zip(names, values, strict=True):
        if (cell := _CELL.fullmatch(name)) and cell[1] not in declared:
            index = tuple(map(int, re.findall(r"\d+", cell[2])))
            cells = arrays.setdefault(cell[1], {})
            if len(next(iter(cells), index)) == len(index):
                cells[index] = value
                continue
        arrays[name] = {(): value}
    return [_assignment(name, cells) for name, cells in arrays.items()]


def _assignment(name: str, cells: dict[tuple[int, ...], Value]) -> Assignment:
    ranges = [range(max(indices) + 1) for indices in zip(*cells, strict=True)]
    values = [cells.get(index) for index in product(*ranges)]
    text = ", ".join(map(_data, values))
    if ranges:
        text = f"array{len(ranges)}d({''.join(f'0..{r[-1]}, ' for r in ranges)}[{text}])"
    return Assignment(name, [list(r) for r in ranges], values, f"{_identifier(name)} = {text};")


def _data(value: Value) -> str:
    if isinstance(value, Member):
        return _identifier(value.name)
    return "<>" if value is None else str(value)


def _identifier(name: str) -> str:
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        return name
    return "'" + re.sub(r"['\r\n]", "_", name) + "'"


def _read(path: str) -> Model:
    from knowledge_compiler.reading import decode_declared
    from knowledge_compiler.xcsp import parse_instance

    def warn(line: int, cause: str) -> None:
        write_message(f"{path}:{line}: warning: {cause}")

    try:
        text = decode_declared(read_bytes(path))
    except FileError as error:
        raise InputError(error.line, error.cause) from None
    (model, variables, indices), objectives = parse_instance(text, warn).optimisation
    names, shown = [variable.name for variable in variables], list(indices)
    if len(objectives) > 1:  # the solver knows only their weighted sum
        names += [f"objective {number}" for number in range(1, len(objectives) + 1)]
        shown += [objective.variable for objective in objectives]
    symbolic = [place for place, variable in enumerate(variables) if variable.members]
    symbols = variables[symbolic[0]].members if symbolic else ()
    write_output(f"{LEGEND}{json.dumps([names, symbols, symbolic])}\n")
    return model._replace(outputs=_outputs(names, shown))


def _outputs(names: Iterable[str], indices: Iterable[int]) -> Sequence[Output]:
    """Under names that fit on a line of the solver's output."""
    return [
        Output(re.sub(r"[^\w\[\]]", "_", name), (index,), False, None)
        for name, index in zip(names, indices, strict=True)
    ]


if __name__ == "__main__":
    command.main(_read)
