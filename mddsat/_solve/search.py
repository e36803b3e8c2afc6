"""The solver as a child process, whose log gives the progress and whose output the solution."""

import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from mddsat._solve import xcsp
from mddsat._solve.result import Point
from run_control.display import Display
from run_control.streams import write_message

_TIMED = re.compile(r"% +(\d+\.\d+) s  (.*)")
_PHASES = {
    "reading": "reading",
    "read": "preparing",
    "searching": "searching",
    "explaining": "explaining",
}


class Search(NamedTuple):
    exit_code: int
    lines: list[str]  # of the standard output
    messages: list[str]  # warnings and errors
    history: list[Point]


def search(model: Path, flags: Sequence[str], display: Display) -> Search:
    """The model is a FlatZinc or XCSP file."""
    solver = xcsp.__name__ if xcsp.is_xcsp(model) else "fzn_backend"
    # -P keeps a Python file in the user's folder from standing in for a module.
    command = [sys.executable, "-P", "-m", solver, "-v", *flags, "--", str(model)]
    history, messages = [Point(0.0)], []
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        with (
            subprocess.Popen(
                command, stdout=output, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
            ) as child,
            _passing_on_stops(child),
        ):
            assert child.stderr is not None
            for line in map(str.rstrip, child.stderr):
                if not line.startswith("%"):
                    messages.append(line)
                elif "-v" in flags:
                    write_message(line)
                if timed := _TIMED.fullmatch(line):
                    _note(float(timed[1]), timed[2], history, display)
        output.seek(0)
        return Search(child.returncode, output.read().split("\n")[:-1], messages, history)


def _note(seconds: float, text: str, history: list[Point], display: Display) -> None:
    if phase := _PHASES.get(text.partition(" ")[0].removesuffix(":")):
        display.phase = phase
        display.facts = text.split(": ")[1:] if phase == "explaining" else ()
    elif display.phase == "searching":
        numbers = re.findall(r"\b(objective|bound) (-?\d+)([.e][-+.e\d]+)?", text)
        known = {name: float(whole + rest) if rest else int(whole) for name, whole, rest in numbers}
        last = history[-1]
        objective, bound = known.get("objective", last.objective), known.get("bound", last.bound)
        if text.startswith("done, complete"):
            bound = objective
        history.append(Point(seconds, objective, bound))
        display.facts = history[-1].facts()
        if text.startswith("done"):
            display.phase = "finishing"


@contextmanager
def _passing_on_stops(child: "subprocess.Popen[str]") -> Iterator[None]:
    """The solver answers a stop with its best solution, so this process must outlive the signal."""
    before = {
        stop: signal.signal(stop, lambda number, _: child.send_signal(number))
        for stop in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    except BaseException:
        child.kill()
        raise
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
