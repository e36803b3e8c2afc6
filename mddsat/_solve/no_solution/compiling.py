"""Compiling the marked copy of a model, and reading it back as the model's own statements."""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cp_solver.errors import InputError
from fzn_backend.explaining.cells import Typing
from fzn_backend.explaining.explanation import Background
from fzn_backend.explaining.listing import Enums
from fzn_backend.explaining.sources import Source, Span
from fzn_backend.explaining.waivers import restate
from fzn_backend.minizinc_files import readable
from fzn_backend.model import Model, Output
from fzn_backend.model_files import flattening_configuration
from fzn_backend.parser import read
from mddsat._solve.no_solution.choices import is_meant
from mddsat._solve.no_solution.marking import Marking, MayWaive
from mddsat.registration import write_configuration

# The solver has no reified form of these. With waivers they would be decomposed, and much weaker.
_KEPT_WHOLE = (
    *("all_different", "alldifferent", "circuit", "subcircuit"),
    *("cumulative", "disjunctive", "diffn", "inverse"),
)
_RESHAPED = re.compile(r"(?m)^array .*: '?(.+?)'? = array\dd\(([-\d.,]+),(X_INTRODUCED_\d+_)\);$")
_ALWAYS_REIFIED = ("", "exists", "not")


class Compiled(NamedTuple):
    model: Model
    printed: Sequence[Output]  # the outputs as `ozn` expects them
    flatzinc: Path
    ozn: Path
    background: Background | None


def compile_marked(paths: Sequence[Path], choices: Sequence[str], folder: Path) -> Compiled | None:
    """With as many waivers as MiniZinc accepts, or None if it accepts no marked copy."""
    first, *others = _policies(choices)
    for may_waive, declarations in [(first, True), *((x, False) for x in (first, *others))]:
        try:
            compiled = _compile(paths, Marking(may_waive, declarations=declarations), folder)
        except InputError:
            continue
        if is_inconsistent(compiled.model):  # perhaps in a global constraint that was kept whole
            with suppress(InputError):
                return _compile(paths, Marking(lambda *_: True, declarations=declarations), folder)
        if hopeless := _plainly_false(compiled):
            with suppress(InputError):
                compiled = _compile(
                    paths, Marking(may_waive, hopeless, declarations=declarations), folder
                )
        return compiled
    return None


def is_inconsistent(model: Model) -> bool:
    """Whether it is what MiniZinc writes in place of a model that it has refuted."""
    match model.constraints:
        case [("bool_eq", (left, right), *_)]:
            return not model.variables[left].name and not model.variables[right].name
    return False


def _policies(choices: Sequence[str]) -> Iterator[MayWaive]:
    """Not every predicate of the library may stand in a disjunction."""

    def is_chosen(source: Source) -> bool:
        return any(is_meant(choice, source) for choice in choices)

    yield lambda source, called: not called.startswith(_KEPT_WHOLE) or is_chosen(source)
    if choices:
        yield lambda source, called: called in _ALWAYS_REIFIED or is_chosen(source)
    yield lambda _, called: called in _ALWAYS_REIFIED
    yield lambda *_: False


def _plainly_false(compiled: Compiled) -> Collection[Span]:
    assert compiled.background is not None
    pairs = zip(compiled.model.constraints, compiled.background.sources.constraints, strict=True)
    return {
        source.span
        for constraint, source in pairs
        if source.span and constraint[:2] == ("bool_clause", ((), ()))
    }


def _compile(paths: Sequence[Path], marking: Marking, parent: Path) -> Compiled:
    folder = Path(tempfile.mkdtemp(dir=parent))
    flatzinc, ozn, marks = (folder / name for name in ("model.fzn", "model.ozn", "marks.mzn"))
    copies = readable(paths, folder / "copies", marking.marked)
    marks.write_text(marking.declarations(), encoding="utf-8")
    files = [*map(str, copies), str(marks)]
    solver = ["--solver", str(flattening_configuration(write_configuration, folder))]
    outputs = ["--output-mode", "dzn", "--fzn", str(flatzinc), "--ozn", str(ozn)]
    # Paths make the file ten times as long, but only they name an array that is not output.
    paths_flag = ["--keep-paths"] * marking.selects_outputs
    _minizinc([*solver, "-c", *paths_flag, *outputs, *files])
    model = read(str(flatzinc))
    printed = model.outputs
    model = model._replace(outputs=list(_as_declared(printed, ozn)))
    model, sources, separable, listed = restate(model, str(flatzinc), marking.statements)
    # The members of an anonymous enum have no names but their numbers.
    enums = {name: x for name, x in listed.items() if x and not x[0].startswith("to_enum(")}
    typings = _typings(_minizinc([*solver, "--model-types-only", *files]), enums) if enums else {}
    return Compiled(model, printed, flatzinc, ozn, Background(sources, separable, enums, typings))


def _as_declared(outputs: Sequence[Output], ozn: Path) -> Iterator[Output]:
    """MiniZinc 2.10 flattens and renames arrays, and only its output model knows their shapes."""
    text = ozn.read_text(encoding="utf-8", errors="replace")
    declared = {flat: (name, ranges) for name, ranges, flat in _RESHAPED.findall(text)}
    for output in outputs:
        name, ranges = declared.get(output.name, (output.name, ""))
        shape = tuple((int(a), int(b)) for a, b in re.findall(r"(-?\d+)\.\.(-?\d+)", ranges))
        yield output._replace(name=name, dimensions=shape or output.dimensions)


def _minizinc(arguments: Sequence[str]) -> str:
    """Its warnings are dropped, as the user has had them from the model itself."""
    process = subprocess.run(
        [shutil.which("minizinc") or "minizinc", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if process.returncode != 0:
        raise InputError(0, process.stderr)
    return process.stdout


def _typings(answer: str, enums: Enums) -> Mapping[str, Typing]:
    try:
        declared = json.loads(answer)["var_types"]["vars"]
    except (ValueError, KeyError):  # MiniZinc does not escape every name
        return {}
    return {
        name: Typing(
            [enums.get(axis.strip("'"), ()) for axis in kind.get("dims", ())],
            enums.get(kind.get("enum_type", "").strip("'"), ()),
        )
        for name, kind in declared.items()
    }
