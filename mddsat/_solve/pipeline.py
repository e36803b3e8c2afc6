"""Compile the user's files, search, and put the solution back into the model's names."""

import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cp_solver.errors import InputError
from fzn_backend.model_files import describe_fault, flatzinc_file, read_model
from mddsat._solve.display import Display
from mddsat._solve.result import Result
from mddsat._solve.search import Search, search
from mddsat._solve.values import Assignment, read_assignments
from mddsat.registration import write_configuration

_SEPARATOR = "----------"


class SolveError(Exception):
    """Why a run has no result."""


def solve(paths: Sequence[Path], flags: Sequence[str]) -> Result:
    """Raises `SolveError` if there is no solution to show."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        ozn = folder / "model.ozn"
        with Display() as display:
            compiling = ["--output-mode", "dzn", "--ozn", str(ozn)]
            if "--explain" in flags:
                compiling.append("--keep-paths")
            try:
                flatzinc = flatzinc_file(paths, write_configuration, folder, compiling)
            except InputError as error:
                raise SolveError(describe_fault(paths, error)) from None
            found = search(flatzinc, flags, display)
            if ozn.exists():  # the lines of a compiled file mean nothing to the user
                if found.exit_code == 1 and display.phase == "reading":
                    _locate_refusal(paths)
                place = re.compile(rf"^{re.escape(str(flatzinc))}(:\d+)?")
                found.messages[:] = [place.sub(lambda _: str(paths[0]), m) for m in found.messages]
            _report_messages(found, display)
        for line in found.lines:
            if line.startswith("%"):  # statistics, or an explanation
                print(line)
        assignments = _named(_solution(found, flags), ozn)
    title = ", ".join(path.name for path in paths)
    return Result(title, assignments, found.history, "==========" in found.lines)


def _locate_refusal(paths: Sequence[Path]) -> None:
    """The solver cannot tell the model's line of a float that it refuses; compiling again can."""
    try:
        read_model(paths, write_configuration, flags=["--output-mode", "dzn", "--keep-paths"])
    except InputError as error:
        raise SolveError(describe_fault(paths, error)) from None


def _report_messages(found: Search, display: Display) -> None:
    """A run that fails after a solution, as when memory runs out, still has that to show."""
    messages = found.messages
    if found.exit_code < 0 or (found.exit_code and not messages):
        messages = [*messages, f"the solver ended with the code {found.exit_code}."]
    has_failed = found.exit_code != 0 and _SEPARATOR not in found.lines
    for message in messages[:-1] if has_failed else messages:
        display.say(message)
    if has_failed:
        raise SolveError(messages[-1])


def _solution(found: Search, flags: Sequence[str]) -> str:
    if "=====UNSATISFIABLE=====" in found.lines:
        cure = "" if "--explain" in flags else "; `--explain` says why"
        raise SolveError(f"the model has no solution{cure}.")
    if _SEPARATOR not in found.lines:
        raise SolveError("the search ended with no solution, and no proof that there is none.")
    lines = found.lines[: found.lines.index(_SEPARATOR)]
    return "".join(f"{line}\n" for line in lines if not line.startswith("%"))


def _named(solution: str, ozn: Path) -> list[Assignment]:
    try:
        if ozn.exists():
            return read_assignments(_through_minizinc(solution, ozn), solution)
        return read_assignments(solution)
    except ValueError as error:
        print(solution, end="")  # in the solver's numbers, so that the search is not lost
        raise SolveError(f"the solution cannot be put into the model's names: {error}.") from None


def _through_minizinc(solution: str, ozn: Path) -> str:
    # MiniZinc 2.6 leaves the quotes off the enum members that bound a third dimension.
    ozn.write_bytes(
        re.sub(rb"(_toString_\w+\(\d+),false,false\)", rb"\1,true,false)", ozn.read_bytes())
    )
    process = subprocess.run(
        ["minizinc", "--ozn-file", str(ozn), "--soln-sep", ""],
        input=f"{solution}{_SEPARATOR}\n",
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if process.returncode != 0:
        raise ValueError(process.stderr.strip() or "MiniZinc failed")
    return process.stdout
