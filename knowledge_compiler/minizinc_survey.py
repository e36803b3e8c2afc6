"""Ask MiniZinc which variables a model prints, with their types and the members of their enums."""

import json
import re
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from decision_diagrams.text_files import read_text
from knowledge_compiler.limits import deep_recursion
from knowledge_compiler.minizinc_cells import (
    Members,
    Type,
    enums_in,
    index_sets,
    is_countable,
    quoted_name,
)
from knowledge_compiler.minizinc_sources import library_functions, output_only
from knowledge_compiler.output_item.cells import Part, parts_read
from knowledge_compiler.output_item.reads import reads
from knowledge_compiler.output_item.scopes import Scopes, Shapes
from knowledge_compiler.output_item.syntax import OutputModel, UnknownOutput

_MARK = "mddsat survey: "
_ENUM2INT_SINCE = 29_000  # as `mzn_compiler_version` has 2.9.0
_OBJECTIVE = "_objective"  # MiniZinc declares it, and an output item may read it


class Survey(NamedTuple):
    types: Mapping[str, Type]  # of the printed variables, in the order of their declarations
    parts: set[Part]  # of those, which are printed
    members: Members
    has_enum2int: bool


def survey(files: Sequence[Path], solver: Path, folder: Path, flags: Sequence[str]) -> Survey:
    """Raises `UnknownOutput`, also if MiniZinc does not answer because the model has a fault."""
    command: list[str | Path] = ["minizinc", "--solver", solver, *files]
    types = _answer([*command, "--model-types-only"])["var_types"]["vars"]
    interface = _answer([*command, "--model-interface-only"])
    derived = output_only([*files, *map(Path, interface["included_files"])])
    decided = {name: types[name] for name in interface["output"] if name in types.keys() - derived}
    # Without an output item the interface tells what is printed, and nothing need be flattened.
    flattens = interface["has_output_item"] or len(decided) < len(interface["output"])
    enums = sorted(
        {enum for kind in (types if flattens else decided).values() for enum in enums_in(kind)}
    )
    ranks = {name: kind.get("dim", 0) for name, kind in types.items() if name not in derived}
    ranks = {name: rank for name, rank in ranks.items() if rank > 0 and flattens}
    question, ozn = folder / "question.mzn", folder / "survey.ozn"
    question.write_text(_question(enums, ranks, goes_on=flattens), encoding="utf-8")
    outputs = ["--fzn", str(folder / "survey.fzn"), "--ozn", str(ozn)]
    facts = _answer([*command, question, "-c", "--no-optimize", *outputs, *flags], _MARK)
    if not flattens:
        parts = {Part((name,), is_plain=True) for name in decided}
    elif ozn.exists():
        is_float = re.search(rf"(?m)^float: {_OBJECTIVE}\b", read_text(ozn))
        types = {**types, _OBJECTIVE: {"type": "float" if is_float else "int"}}
        candidates = {name for name in types if name not in derived and is_countable(types[name])}
        shapes = dict(zip(ranks, facts["shapes"], strict=True))
        parts = _printed_parts(ozn, shapes, candidates, set(decided))
    else:
        raise UnknownOutput("MiniZinc writes no output model")
    printed = {part.steps[0] for part in parts}
    rows = zip(enums, facts["members"], strict=True)
    return Survey(
        {name: kind for name, kind in types.items() if name in printed},
        parts,
        {enum: tuple(member.strip("'") for member in row) for enum, row in rows},
        facts["version"] >= _ENUM2INT_SINCE,
    )


def _printed_parts(ozn: Path, shapes: Shapes, candidates: set[str], decided: set[str]) -> set[Part]:
    """A candidate is a variable if it depends on the solution. The decided ones always are."""
    library = cache(_library)
    try:
        with deep_recursion():
            model = OutputModel(read_text(ozn))
            scopes = Scopes(model, shapes)
            variables = decided | set(filter(scopes.varies, candidates))
            uses = reads(model, scopes, variables.__contains__, lambda name: name in library())
    except RecursionError:
        raise UnknownOutput("the output item is nested too deeply") from None

    def run_output(item: str) -> str:
        ozn.write_text(f"{model.declarations}\n{item}\n", encoding="utf-8")
        return _printed(["minizinc", "--ozn-file", ozn], "----------\n")

    return parts_read(uses, run_output)


def _library() -> set[str]:
    names = library_functions(Path(_answer(["minizinc", "--config-dirs"]).get("mznStdlibDir", "")))
    if not names:
        raise UnknownOutput("MiniZinc's standard library is not found")
    return names


def _question(enums: Iterable[str], ranks: Mapping[str, int], *, goes_on: bool) -> str:
    """A file that prints one line of JSON while it is flattened."""
    members = (f"showJSON([show(mddsat_m) | mddsat_m in {quoted_name(enum)}])" for enum in enums)
    shapes = (_shape(quoted_name(name), rank) for name, rank in ranks.items())
    return f"""
function string: mddsat_axis(set of int: s) =
  if card(s) = 0 then "[1, 0]" else "[" ++ show(min(s)) ++ ", " ++ show(max(s)) ++ "]" endif;
bool: mddsat_asked = trace_stdout(
  "\\n{_MARK}{{\\"members\\": [" ++ join(",", [{", ".join(members)}])
  ++ "], \\"shapes\\": [" ++ join(",", [{", ".join(shapes)}])
  ++ "], \\"version\\": " ++ show(mzn_compiler_version()) ++ "}}\\n",
  true) /\\ assert({str(goes_on).lower()}, "done");
"""


def _shape(array: str, rank: int) -> str:
    axes = (f"mddsat_axis({axis}({array}))" for axis in index_sets(rank))
    return f'"[" ++ join(",", [{", ".join(axes)}]) ++ "]"'


def _answer(command: Sequence[str | Path], mark: str = "") -> Any:
    """The JSON object that MiniZinc prints after the mark."""
    printed = _printed(command, "")
    try:
        return json.JSONDecoder().raw_decode(printed, printed.index(mark + "{") + len(mark))[0]
    except ValueError:
        raise UnknownOutput("MiniZinc does not describe the model") from None


def _printed(command: Sequence[str | Path], given: str) -> str:
    try:
        return subprocess.run(
            command,
            input=given,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        ).stdout
    except OSError:
        return ""
