"""Run mddsat on a suite of wards, and set its objectives and bounds beside the best known.

Times are those of the whole `minizinc -f -i` command, and memory is the solver's peak. Given the
`--texts`, `score.py` checks each `employee` roster, and `--direct` then runs the CP-SAT model of
`cpsat.py`. Each line is printed as soon as it is known.
"""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.errors import BenchmarkError
from benchmarks.markdown import number
from benchmarks.process import execute
from benchmarks.solvers import register_mddsat
from benchmarks.stream import messages_of
from benchmarks.suite import Instance, read_suite
from benchmarks.wards.common import run
from benchmarks.wards.employee import read_ward
from benchmarks.wards.score import broken_rules, penalty, read_roster

_HEADER = "Instance", "Best known", "mddsat", "Bound", "Proved, s", "Compiled, s", "First, s", "MB"
_GRACE_SECONDS = 30
_STREAM = "--json-stream", "--output-mode", "json", "--output-objective", "--output-time", "-s"


def _solve(command: Sequence[str | Path], limit: float) -> tuple[list[str], dict[str, Any]]:
    """The cells from the objective on, and the last solution."""
    limited = [*command, *_STREAM, "--time-limit", str(round(1000 * limit))]
    execution = execute(limited, deadline=limit + _GRACE_SECONDS)
    messages = messages_of(execution.stdout)
    solutions = [own for own in messages if own["type"] == "solution"]
    figures = {k: x for own in messages for k, x in own.get("statistics", {}).items()}
    is_proved = any(own.get("status") == "OPTIMAL_SOLUTION" for own in messages)
    last = solutions[-1]["output"]["json"] if solutions else {}
    return [
        number(last.get("_objective"), "d"),
        number(figures.get("objectiveBound"), ".0f"),
        number(execution.seconds if is_proved else None, ".1f"),
        number(figures.get("flatTime"), ".1f"),
        number(solutions[0]["time"] / 1000 if solutions else None, ".1f"),
        number(figures.get("peakMem"), ".0f"),
    ], last


def _direct(text: Path, limit: float) -> str:
    """The objective and the bound."""
    command = [sys.executable, "-m", "benchmarks.wards.cpsat", str(text), "--limit", str(limit)]
    output = execute(command, deadline=limit + _GRACE_SECONDS).stdout.decode()
    objective = re.findall(r'"_objective": (\d+)', output)[-1:] or ["-"]
    return " / ".join(objective + re.findall(r"objectiveBound=(-?\d+)", output))


def _check(instance: Instance, text: Path, solution: dict[str, Any]) -> None:
    ward = read_ward(text)
    roster = read_roster(ward, json.dumps(solution))
    if any(broken_rules(ward, roster)) or penalty(ward, roster) != solution["_objective"]:
        raise BenchmarkError(f"{instance.name}: the scorer rejects the roster, or its cost")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.wards.records", description=__doc__)
    add = parser.add_argument
    add("suite", type=Path, help="the suite.tsv that `convert` wrote")
    add("instances", nargs="+", metavar="GLOB", help="as in 'employee/0*'")
    add("--limit", type=float, default=60, metavar="SECONDS", help="default: 60")
    add("--threads", type=int, default=1, metavar="N", help="default: 1")
    add("--texts", type=Path, metavar="FOLDER", help="with InstanceN.txt, to check the rosters")
    add("--direct", action="store_true", help="also run CP-SAT on those files")
    arguments = parser.parse_args(argv)
    print("|", " | ".join([*_HEADER, *["CP-SAT / bound"] * arguments.direct]), "|")
    with TemporaryDirectory() as folder:
        command: list[str | Path] = ["minizinc", "--solver", register_mddsat(Path(folder))]
        command += ["-f", "-i", "-p", str(arguments.threads)]
        for instance in read_suite(arguments.suite):
            if not any(fnmatchcase(instance.name, own) for own in arguments.instances):
                continue
            cells, solution = _solve([*command, *instance.files], arguments.limit)
            family, _, name = instance.name.partition("/")
            if arguments.texts and family.startswith("employee"):
                text = arguments.texts / f"Instance{int(name)}.txt"
                if solution:
                    _check(instance, text, solution)
                cells += [_direct(text, arguments.limit)] if arguments.direct else []
            best = number(instance.answer.most, "d")
            print("|", " | ".join([instance.name, best, *cells]), "|", flush=True)
    return 0


if __name__ == "__main__":
    run(main)
