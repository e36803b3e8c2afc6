"""The figures of `mddsat sat`: `python -m benchmarks.sat [PART...]`.

Times are single runs of the whole command, and a row ends at its first run over the limit. The
pigeonhole formula has one pigeon more than holes. Its variables are numbered pigeon by pigeon, as
in SATLIB, but hole by hole in the parts `bdd` and `zdd`, which rebuild the tables of Revisiting
Decision Diagrams for SAT.
"""

import argparse
import statistics
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import log
from pathlib import Path

from benchmarks import sat_formulas
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import table
from benchmarks.process import MemoryMeter, execute
from encoders import Cnf, write_dimacs

_MDDSAT = Path(sysconfig.get_path("scripts")) / "mddsat"
_SATISFIABLE, _UNSATISFIABLE = 10, 20
_LONG_LIMIT = 120.0

# Prints the seconds for reading, loading and solving, without those for starting.
_BARE_CADICAL = """
import gc, sys, time
from pysat.solvers import Cadical195
from encoders import read_dimacs
gc.disable()
start = time.perf_counter()
satisfiable = Cadical195(bootstrap_with=read_dimacs(sys.argv[1]).clauses).solve()
print(time.perf_counter() - start)
sys.exit(10 if satisfiable else 20)
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    facts: Mapping[str, str]


@dataclass(frozen=True)
class Bench:
    """Runs commands on the formula that was loaded last."""

    folder: Path
    limit: float
    plot: Path | None

    def load(self, cnf: Cnf) -> None:
        with (self.folder / "formula.cnf").open("w") as file:
            write_dimacs(cnf, file)

    def attempt(
        self, flags: str, expected: int, limit: float, prefix: Sequence[str] = ()
    ) -> Run | None:
        """The whole command's time, or None at a limit. A wrong answer is an error."""
        command = [*prefix, str(_MDDSAT), "sat", str(self.folder / "formula.cnf"), *flags.split()]
        done = execute(command, deadline=limit)
        if done.exit_code in (None, 0):
            return None
        if done.exit_code != expected:
            raise BenchmarkError(f"sat {flags}: expected exit code {expected}: {done.complaint}")
        comments = (line[2:] for line in done.stdout.decode().splitlines() if line[0] == "c")
        return Run(done.seconds, dict(line.partition(": ")[::2] for line in comments))

    def run(self, flags: str, expected: int, prefix: Sequence[str] = ()) -> Run:
        run = self.attempt(flags, expected, _LONG_LIMIT, prefix)
        if run is None:
            raise BenchmarkError(f"sat {flags}: no answer in {_LONG_LIMIT:g} s")
        return run

    def bare_cadical(self) -> tuple[float, int]:
        """The seconds and the exit code."""
        command = [sys.executable, "-c", _BARE_CADICAL, str(self.folder / "formula.cnf")]
        done = execute(command, deadline=_LONG_LIMIT)
        if done.exit_code not in (_SATISFIABLE, _UNSATISFIABLE):
            raise BenchmarkError(f"CaDiCaL gave no answer: {done.complaint}")
        return float(done.stdout), done.exit_code


def side_by_side(bench: Bench) -> str:
    meter = MemoryMeter(bench.folder)
    rows = []
    for method, holes in (("cdcl", 10), ("zdd", 20), ("auto", 20)):
        bench.load(sat_formulas.pigeonhole(holes))
        run = bench.run(f"--method {method}", _UNSATISFIABLE, meter.prefix)
        rows.append([method, str(holes), f"{run.seconds:.2f}", f"{meter.take_megabytes():.0f}"])
    return table(["Method", "Holes", "Seconds", "Largest process, MB"], rows)


def growth(bench: Bench) -> str:
    sizes = range(10, 31, 5)
    runs = []
    for holes in sizes:
        bench.load(sat_formulas.pigeonhole(holes))
        runs.append(bench.run("--method zdd", _UNSATISFIABLE))
    seconds = [run.seconds for run in runs]
    nodes = [float(run.facts["most ZDD nodes"]) for run in runs]
    if bench.plot:
        _draw(bench.plot, sizes, {"Seconds": seconds, "Most ZDD nodes": nodes})
    rows = [
        ["Seconds", *(f"{each:.2f}" for each in seconds)],
        ["Most ZDD nodes", *(f"{each:,.0f}" for each in nodes)],
        ["Compression ratio", *(run.facts["compression ratio"].split()[0] for run in runs)],
    ]
    return table(["Holes", *map(str, sizes)], rows)


def _draw(path: Path, sizes: range, curves: Mapping[str, Sequence[float]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    for place, (name, values) in enumerate(curves.items(), 1):
        # Only the larger half is fitted, since start-up hides the slope of the rest.
        half = len(sizes) // 2
        slope, _ = statistics.linear_regression(
            list(map(log, sizes[half:])), list(map(log, values[half:]))
        )
        axes = figure.add_subplot(1, len(curves), place)
        axes.loglog(sizes, values, marker="o")
        axes.set_xticks(sizes, map(str, sizes))
        axes.set_xticks([], minor=True)
        axes.set(xlabel="Holes", ylabel=name, title=f"Slope {slope:.1f} from {sizes[half]} holes")
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def _pigeonhole_table(
    bench: Bench, series: Mapping[str, str], sizes: Sequence[int], make: Callable[[int], Cnf]
) -> str:
    """A row ends at its first time-out."""
    rows = {name: [name] for name in series}
    going = dict(series)
    for holes in sizes:
        bench.load(make(holes))
        for name, row in rows.items():
            if name not in going:
                row.append("")
            elif run := bench.attempt(going[name], _UNSATISFIABLE, bench.limit):
                row.append(f"{run.seconds:.2f}")
            else:
                row.append(f">{bench.limit:g}")
                del going[name]
    return table(["Holes", *map(str, sizes)], rows.values())


def _by_hole(holes: int) -> Cnf:
    return sat_formulas.pigeonhole(holes, by_hole=True)


def _shuffled(holes: int) -> Cnf:
    return sat_formulas.shuffled(sat_formulas.pigeonhole(holes), seed=1)


def _on_one_and_two_threads(series: Mapping[str, str]) -> dict[str, str]:
    return {
        f"{name}, {label}": f"{flags} --threads {threads}"
        for name, flags in series.items()
        for threads, label in ((1, "1 thread"), (2, "2 threads"))
    }


def bdd_table(bench: Bench) -> str:
    series = {"direct": "--method bdd", "via ZDD": "--method bdd --via-zdd"}
    return _pigeonhole_table(bench, _on_one_and_two_threads(series), range(10, 21), _by_hole)


def zdd_table(bench: Bench) -> str:
    series = {order: f"--method zdd --order {order}" for order in ("original", "nodes", "clauses")}
    sizes = (*range(7, 12), *range(12, 21, 2))
    return _pigeonhole_table(bench, _on_one_and_two_threads(series), sizes, _by_hole)


def numbering(bench: Bench) -> str:
    series = {"zdd": "--method zdd", "bdd": "--method bdd"}
    numberings = {"By hole": _by_hole, "By pigeon": sat_formulas.pigeonhole, "Shuffled": _shuffled}
    return "\n\n".join(
        f"{name}:\n\n{_pigeonhole_table(bench, series, range(6, 13, 2), make)}"
        for name, make in numberings.items()
    )


def easy(bench: Bench) -> str:
    formulas: dict[str, Callable[[], Cnf]] = {
        "pigeonhole, 8 holes": lambda: sat_formulas.pigeonhole(8),
        "random 3-SAT, 150 variables": lambda: sat_formulas.random_cnf(150, 640, 3, seed=1),
        "random 3-SAT, 200 variables": lambda: sat_formulas.random_cnf(200, 860, 3, seed=1),
        "random 3-SAT, 100,000 variables": lambda: sat_formulas.random_cnf(10**5, 250_000, 3, 1),
    }
    bench.load(sat_formulas.pigeonhole(3))
    start_up = statistics.median(bench.run("", _UNSATISFIABLE).seconds for _ in range(3))
    rows = []
    for name, make in formulas.items():
        bench.load(make())
        alone, expected = bench.bare_cadical()
        rows.append([name, f"{alone:.2f}"])
        for prefix in ((), ("taskset", "--cpu-list", "0")):
            seconds = bench.run("", expected, prefix).seconds
            rows[-1] += [f"{seconds:.2f}", f"{(seconds - start_up) / alone:.2f}"]
    header = ["Formula", "CaDiCaL", "auto", "Ratio", "auto on one core", "Ratio"]
    return f"{table(header, rows)}\n\nStart-up: {start_up:.2f} s"


def linear(bench: Bench) -> str:
    sizes = (250_000, 500_000, 1_000_000)
    rows = []
    for name, make in (
        ("2-SAT", sat_formulas.implication_chain),
        ("Horn", sat_formulas.horn_chain),
    ):
        rows.append([name])
        for size in sizes:
            bench.load(make(size))
            run = bench.run("", _SATISFIABLE)
            if run.facts["answered by"] != name:
                raise BenchmarkError(f"a {name} formula was answered by {run.facts['answered by']}")
            rows[-1].append(f"{run.seconds:.2f}")
    return table(["Clauses", *(f"{size:,}" for size in sizes)], rows)


_PARTS = {
    "side-by-side": side_by_side,
    "growth": growth,
    "bdd": bdd_table,
    "zdd": zdd_table,
    "numbering": numbering,
    "easy": easy,
    "linear": linear,
}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sat", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(_PARTS)} (default: all)"
    )
    parser.add_argument("--limit", type=float, default=4, help="seconds for a cell of a series")
    parser.add_argument("--plot", type=Path, help="where `growth` puts its picture")
    parsed = parser.parse_args(arguments)
    if unknown := set(parsed.parts) - set(_PARTS):
        parser.error(f"no part `{min(unknown)}`; choose from {', '.join(_PARTS)}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), parsed.limit, parsed.plot)
        try:
            for part in parsed.parts or _PARTS:
                print(f"## {part}\n\n{_PARTS[part](bench)}\n", flush=True)
        except BenchmarkError as error:
            print(f"benchmarks.sat: {error}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
