"""The compiler's figures: `python -m benchmarks.compiler counts|d4|configure`.

The data are public XCSP, CNF and NNF instances, in a folder whose answers.tsv has a heading and
then a file, its count and how that is known on each line. Every count is checked against it. Times
are of whole processes. d4 is the package d4solver 1.0.0. It gets a CNF whose making is not timed,
and runs with its defaults and in a "classic" mode without its tree decomposition. The instances
scen11 and bibd-6-10-5-3-2 take mddsat over five minutes.
"""

import argparse
import json
import shutil
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.compiler_cnf import encode
from benchmarks.compiler_data import Answer, read_answers
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import number, table
from benchmarks.process import Execution, MemoryMeter, execute
from decision_diagrams.text_files import read_text
from encoders import write_dimacs
from knowledge_compiler.compiling import ORDERINGS
from knowledge_compiler.network import Network
from knowledge_compiler.reading import read

# The networks on which the compiler must end. auto1 is left out: it is a formula already.
_RENAULT = ("xcsp2/small", "xcsp2/medium", "xcsp2/big", "renault-mod")
_NETWORKS = (*_RENAULT, "queens-12.xml", "bqwh", "CostasArray-10", "driverlogw")

# By default d4 first looks for a tree decomposition, which here often takes longer than its search.
_D4_MODES = ("default", "classic")

_MDDSAT = "import sys; from mddsat.command import main; sys.exit(main())"
# By default d4 reserves 4 GB for its cache at once. It adds pages as it needs them.
_D4 = """
import json, sys, py_d4
settings = json.loads(py_d4._py_d4.dump_options_to_json(py_d4.OptionDpllStyleMethod()))
settings["cache"]["bucket"]["sizeFirstPage"] = str(2**29)
if sys.argv[2] == "classic":
    settings["branching"]["branchingHeuristicType"] = "classic"
    settings["branching"]["partialOrder"]["partialOrderMethod"] = "none"
options = py_d4._py_d4.load_options_from_json(json.dumps(settings))
circuit = py_d4.Solver(sys.argv[1], options).compile()
print("\\n" + json.dumps({"arcs": circuit.getNbEdges(), "count": int(circuit.count([]))}))
"""


class Run(NamedTuple):
    seconds: float | None  # None: it did not end within the limit
    arcs: int | None = None
    megabytes: float | None = None

    def cells(self, limit: float) -> list[str]:
        time = f"> {limit:g}" if self.seconds is None else f"{self.seconds:.2f}"
        return [time, number(self.arcs, ",d")]


class _Runner:
    """Times whole processes, and stops at the first wrong count."""

    def __init__(self, folder: Path, limit: float) -> None:
        self._folder = folder
        self._limit = limit
        self._meter = MemoryMeter(folder)

    def mddsat(self, answer: Answer, ordering: str) -> Run:
        options = ["--json", "--ordering", ordering, "-o", str(self._folder / "out.mddg")]
        if answer.variable_count is not None:
            options += ["--variables", str(answer.variable_count)]
        command = [sys.executable, "-c", _MDDSAT, "compile", str(answer.path), *options]
        return self._run(command, answer, self._limit)

    def d4(self, answer: Answer, python: str, limit: float) -> list[Run]:
        """A run in each mode. The time to encode the network is not counted."""
        path = self._folder / "network.cnf"
        with open(path, "w", encoding="utf-8") as file:
            if ".cnf" in answer.path.suffixes:
                file.write(read_text(answer.path))
            elif isinstance(network := read([answer.path], None, lambda _: None), Network):
                write_dimacs(encode(network), file)
            else:
                raise BenchmarkError(f"{answer.name}: this is compiled already")
        return [self._run([python, "-c", _D4, path, mode], answer, limit) for mode in _D4_MODES]

    def _run(self, command: Sequence[str | Path], answer: Answer, limit: float) -> Run:
        execution = execute([*self._meter.prefix, *command], deadline=limit, memory_mb=None)
        megabytes = self._meter.take_megabytes()
        if execution.exit_code is None or "limit of" in execution.stderr:
            return Run(None)
        return Run(execution.seconds, _checked_arcs(execution, answer), megabytes)


def _checked_arcs(execution: Execution, answer: Answer) -> int:
    if execution.exit_code != 0:
        raise BenchmarkError(f"{answer.name}: {execution.complaint}")
    facts = json.loads(next(s for s in execution.stdout.splitlines()[::-1] if s.startswith(b"{")))
    if not answer.accepts(facts["count"]):
        raise BenchmarkError(f"{answer.name}: the count {facts['count']} is wrong")
    return int(facts["arcs"])


def _counts(answers: Sequence[Answer], runner: _Runner, options: argparse.Namespace) -> str:
    orderings = options.ordering or ORDERINGS
    rows = []
    for answer in answers:
        runs = [runner.mddsat(answer, ordering) for ordering in orderings]
        cells = [cell for run in runs for cell in run.cells(options.limit)]
        rows.append(_announced([answer.name, *cells, number(runs[0].megabytes, ".0f")]))
    columns = [column for ordering in orderings for column in (f"{ordering}, s", "arcs")]
    return table(["File", *columns, "MB"], rows)


def _side_by_side(answers: Sequence[Answer], runner: _Runner, options: argparse.Namespace) -> str:
    python = shutil.which(options.d4_python)
    if python is None or execute([python, "-c", "import py_d4"], deadline=60).exit_code != 0:
        raise BenchmarkError(
            f"d4 is missing: `{options.d4_python}` cannot import py_d4. Install the package"
            " d4solver, and name that Python with --d4-python."
        )
    rows, ratios, limit = [], [], options.d4_limit or options.limit
    for answer in answers:
        ours, theirs = runner.mddsat(answer, ORDERINGS[0]), runner.d4(answer, python, limit)
        if ours.seconds is None:
            raise BenchmarkError(f"{answer.name}: mddsat did not end within {options.limit:g} s")
        ratios.append([(run.seconds or limit) / ours.seconds for run in theirs])
        times = [run.cells(limit)[0] for run in theirs]
        rows.append(
            _announced(
                [answer.name, *ours.cells(options.limit), number(ours.megabytes, ".0f"), *times]
            )
        )
    means = [f"{statistics.geometric_mean(column):.1f}" for column in zip(*ratios, strict=True)]
    rows.append(["Geometric mean of d4's time, or the limit, over mddsat's", "", "", "", *means])
    return table(["File", "mddsat, s", "arcs", "MB", *(f"d4 {m}, s" for m in _D4_MODES)], rows)


def _announced(row: list[str]) -> list[str]:
    """A long campaign shows each row at once, so that a later fault does not lose it."""
    print(*row, sep="\t", file=sys.stderr, flush=True)
    return row


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compiler", description=__doc__)
    add = parser.add_argument
    add("figure", choices=("counts", "d4", "configure"))
    add("--data", type=Path, default=Path("../shared/data"), help="the folder of answers.tsv")
    add("--only", nargs="+", metavar="WORD", help="the files whose names have one of these")
    add("--limit", type=float, default=300, help="seconds for a run, or for CP-SAT in all")
    add("--ordering", nargs="+", choices=ORDERINGS, help="for `counts`; default: both")
    add("--d4-limit", type=float, help="seconds for a run of d4; default: --limit")
    add("--d4-python", default=sys.executable, help="a Python that has the package d4solver")
    return parser


def _report(options: argparse.Namespace) -> str:
    usual = {"counts": ("",), "d4": _NETWORKS, "configure": ("xcsp2/big",)}
    words = options.only or usual[options.figure]
    answers = [a for a in read_answers(options.data) if any(word in a.name for word in words)]
    if not answers:
        raise BenchmarkError(f"{options.data}: no file has one of {', '.join(words)} in its name")
    if options.figure == "configure":
        from benchmarks.compiler_configuring import compare  # CP-SAT is slow to import

        return "\n\n".join(compare(answer, options.limit) for answer in answers)
    with tempfile.TemporaryDirectory() as folder:
        figure = _counts if options.figure == "counts" else _side_by_side
        return figure(answers, _Runner(Path(folder), options.limit), options)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        print(_report(_parser().parse_args(arguments)))
    except BenchmarkError as error:
        print(f"benchmarks.compiler: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
