"""The solver's solutions in the model's names, by way of the output model that MiniZinc writes."""

import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from mddsat._solve.values import Assignment, read_assignments

SEPARATOR = "----------"

_END = re.compile(r"""('_toString_[^']*'|_toString_\w+)\((\d+),\w+,false\)""")
_ENUM_RANGE = re.compile(rf'{_END.pattern},"\.\.",\1\((\d+),\w+,false\)')
_STRING = re.compile(r'"(?:\\.|[^"\\])*"')
_MEMBER_NAMES = re.compile(r"(?m)^array \[.*?\] of string: '?_enum_to_string_.*? = \[(.*)\];$")


def named(solutions: Sequence[str], ozn: Path) -> list[list[Assignment]]:
    """Without the file, as for FlatZinc, the names are the solver's. Raises `ValueError`."""
    if not ozn.exists():
        return list(map(read_assignments, solutions))
    output_model = ozn.read_text(encoding="utf-8", errors="surrogateescape")
    # From three dimensions on, MiniZinc would print only the ends of an enum that is an index set.
    listing = r'"{",join(", ",[\1(i,true,false) | i in \2..\3]),"}"'
    ozn.write_text(
        _ENUM_RANGE.sub(listing, output_model), encoding="utf-8", errors="surrogateescape"
    )
    process = subprocess.run(
        ["minizinc", "--ozn-file", str(ozn), "--non-unique"],
        input="".join(f"{solution}{SEPARATOR}\n" for solution in solutions),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    texts = re.split(rf"(?m)^{SEPARATOR}\n", process.stdout)[:-1]
    if process.returncode != 0 or len(texts) != len(solutions):
        raise ValueError(process.stderr.strip() or "MiniZinc failed")
    members = _STRING.findall("".join(_MEMBER_NAMES.findall(output_model)))
    return [read_assignments(text, members) for text in texts]
