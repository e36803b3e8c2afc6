"""Compile the user's files, search, and put the solution back into the model's names."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cp_solver.errors import InputError
from fzn_backend.minizinc_files import SUFFIXES, plain_name
from fzn_backend.model_files import describe_fault, flatzinc_file, read_model
from mddsat._solve import xcsp
from mddsat._solve.naming import SEPARATOR, named
from mddsat._solve.result import Result
from mddsat._solve.search import Search, search
from mddsat._solve.values import Assignment
from mddsat.registration import write_configuration
from run_control.display import Display
from run_control.streams import write_message

NO_SOLUTION = "the model has no solution."
_UNSATISFIABLE = "=====UNSATISFIABLE====="


class SolveError(Exception):
    """Why a run has no result."""


def solve(paths: Sequence[Path], flags: Sequence[str], may_break: Sequence[str] = ()) -> Result:
    """Raises `SolveError` if there is no solution to show."""
    # The solver itself explains XCSP, which only it reads. The rest is explained here, and better.
    is_xcsp = xcsp.is_xcsp(paths[0])
    solving = [flag for flag in flags if flag != "--explain"] + ["--explain"] * is_xcsp
    title = ", ".join(path.name for path in paths)
    with tempfile.TemporaryDirectory() as name:
        ozn = Path(name).resolve() / "model.ozn"
        with Display("compiling") as display:
            flatzinc = _compiled(paths, ozn)
            found = search(flatzinc, solving, display)
            if ozn.exists():  # the lines of a compiled file mean nothing to the user
                if found.exit_code == 1 and display.phase == "reading":
                    _locate_refusal(paths)
                place = re.compile(rf"^{re.escape(str(flatzinc))}(:\d+)?")
                found.messages[:] = [place.sub(lambda _: str(paths[0]), m) for m in found.messages]
            _report_messages(found)
            answer = None
            if _UNSATISFIABLE in found.lines and not is_xcsp:
                from mddsat._solve.no_solution.inquiry import Question, inquire

                spent = found.history[-1].seconds
                answer = inquire(Question(paths, flatzinc, ozn, flags, may_break, spent), display)
        for line in found.lines:
            if line.startswith("%") and not line.startswith(xcsp.LEGEND):
                print(line)  # statistics, or an explanation
        if answer is not None and answer.solution is not None:
            return answer.result(title, *_named([answer.solution], found, answer.ozn))
        for line in answer.report if answer else ():
            print(line)
        *earlier, last = _named(_solutions(found), found, ozn)
    return Result(title, last, found.history, "==========" in found.lines, earlier)


def _compiled(paths: Sequence[Path], ozn: Path) -> Path:
    """The file for the solver. Only MiniZinc is compiled, and only then is `ozn` written."""
    if any(map(xcsp.is_xcsp, paths)):
        if len(paths) > 1:
            raise SolveError("an XCSP file holds its own data; name it alone.")
        return paths[0]
    if len(paths) == 1 and plain_name(paths[0]).suffix not in (*SUFFIXES, ".fzn"):
        raise SolveError(f"{paths[0]}: the name of a model must end in .mzn, .fzn or .xml.")
    compiling = ["--output-mode", "dzn", "--ozn", str(ozn)]
    try:
        return flatzinc_file(paths, write_configuration, ozn.parent, compiling)
    except InputError as error:
        raise SolveError(describe_fault(paths, error)) from None


def _locate_refusal(paths: Sequence[Path]) -> None:
    """The solver cannot tell the model's line of a float that it refuses; compiling again can."""
    try:
        read_model(paths, write_configuration, flags=["--output-mode", "dzn", "--keep-paths"])
    except InputError as error:
        raise SolveError(describe_fault(paths, error)) from None


def _report_messages(found: Search) -> None:
    """A run that fails after a solution, as when memory runs out, still has that to show."""
    messages = found.messages
    if found.exit_code < 0 or (found.exit_code and not messages):
        messages = [*messages, f"the solver ended with the code {found.exit_code}."]
    has_failed = found.exit_code != 0 and SEPARATOR not in found.lines
    for message in messages[:-1] if has_failed else messages:
        write_message(message)
    if has_failed:
        raise SolveError(messages[-1])


def _solutions(found: Search) -> list[str]:
    if _UNSATISFIABLE in found.lines:
        raise SolveError(NO_SOLUTION)
    if SEPARATOR not in found.lines:
        raise SolveError("the search ended with no solution, and no proof that there is none.")
    text = "".join(f"{line}\n" for line in found.lines if not line.startswith("%"))
    return re.split(rf"(?m)^{SEPARATOR}\n", text)[:-1]


def _named(solutions: Sequence[str], found: Search, ozn: Path) -> list[list[Assignment]]:
    try:
        if found.lines[0].startswith(xcsp.LEGEND):
            return [xcsp.named(solution, found.lines[0]) for solution in solutions]
        return named(solutions, ozn)
    except ValueError as error:
        print(solutions[-1], end="")  # in the solver's numbers, so that the search is not lost
        raise SolveError(f"the solution cannot be put into the model's names: {error}.") from None
