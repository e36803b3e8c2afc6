"""Ask MiniZinc which variables a model prints, with their types and the members of their enums."""

import json
import re
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from decision_diagrams.text_files import read_text
from knowledge_compiler.minizinc_cells import Members, Type, enums_in, quoted_name
from knowledge_compiler.output_model import OutputModel

_MARK = "mddsat survey: "
_ENUM2INT_SINCE = 29_000  # as `mzn_compiler_version` has 2.9.0
_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|%[^\n]*|/\*.*?\*/', re.DOTALL)
_OUTPUT_ONLY = re.compile(r"(?<!:):\s*(\w+|'[^']+')\s*(?:::[^=;]*)?::\s*'?output_only\b")


class Survey(NamedTuple):
    types: Mapping[str, Type]  # of the printed variables, in the order of their declarations
    members: Members
    has_enum2int: bool


def survey(
    files: Sequence[Path], solver: Path, folder: Path, flags: Sequence[str]
) -> Survey | None:
    """None if MiniZinc does not answer, as when the model has a fault."""
    command: list[str | Path] = ["minizinc", "--solver", solver, *files]
    declared = _answer([*command, "--model-types-only"])
    interface = declared and _answer([*command, "--model-interface-only"])
    if not (declared and interface):
        return None
    types, decided = declared["var_types"]["vars"], interface["output"]
    # Without an output item the interface tells what is printed, and nothing need be flattened.
    flattens = interface["has_output_item"]
    enums = {enum for name in (types if flattens else decided) for enum in enums_in(types[name])}
    question, ozn = folder / "question.mzn", folder / "survey.ozn"
    question.write_text(_question(sorted(enums), goes_on=flattens), encoding="utf-8")
    outputs = ["--fzn", str(folder / "survey.fzn"), "--ozn", str(ozn)]
    facts = _answer([*command, question, "-c", "--no-optimize", *outputs, *flags], _MARK)
    if not facts or (flattens and not ozn.exists()):
        return None
    printed = decided
    if flattens:
        model = OutputModel(read_text(ozn))
        plain = types.keys() - _output_only([*files, *map(Path, interface["included_files"])])
        printed = model.printed(lambda n: n in decided or (n in plain and model.varies(n)))
    rows = zip(sorted(enums), facts["members"], strict=True)
    return Survey(
        {name: kind for name, kind in types.items() if name in printed},
        {enum: tuple(member.strip("'") for member in row) for enum, row in rows},
        facts["version"] >= _ENUM2INT_SINCE,
    )


def _output_only(files: Iterable[Path]) -> set[str]:
    """Parameters that follow from the solution. MiniZinc's `has_ann` cannot tell it of an array."""
    sources = (_COMMENT.sub(r"\1", read_text(file)) for file in files if file.suffix == ".mzn")
    return {name.strip("'") for source in sources for name in _OUTPUT_ONLY.findall(source)}


def _question(enums: Iterable[str], *, goes_on: bool) -> str:
    """A file that prints one line of JSON while it is flattened."""
    members = (f"showJSON([show(mddsat_m) | mddsat_m in {quoted_name(enum)}])" for enum in enums)
    return f"""
bool: mddsat_asked = trace_stdout(
  "\\n{_MARK}{{\\"members\\": [" ++ join(",", [{", ".join(members)}])
  ++ "], \\"version\\": " ++ show(mzn_compiler_version()) ++ "}}\\n",
  true) /\\ assert({str(goes_on).lower()}, "done");
"""


def _answer(command: Sequence[str | Path], mark: str = "") -> Any:
    """The JSON object that MiniZinc prints after the mark, or None."""
    try:
        printed = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        ).stdout
        return json.JSONDecoder().raw_decode(printed, printed.index(mark + "{") + len(mark))[0]
    except (OSError, ValueError):
        return None
