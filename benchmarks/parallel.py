"""`python -m benchmarks.parallel`: one thread against two, and two threads against a cluster.

Times are medians for the whole `fzn-mddsat -f` process on a compiled model. The speed-ups for more
cores are estimates: they deal the measured tasks, in order, to the core that is free first. They
leave out the network, the wait for the first splits, and what each further engine must learn anew.
"""

import argparse
import heapq
import re
import resource
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT
from benchmarks.markdown import table
from benchmarks.process import Execution, MemoryMeter, execute
from benchmarks.solvers import find_driver
from benchmarks.strategies.instances import from_suite
from benchmarks.strategies.runs import compiled, doubts, solve
from benchmarks.suite import (
    Answer,
    Instance,
    add_suite_option,
    family_of,
    read_suite,
    select_instances,
)
from benchmarks.timing import GRACE_SECONDS

_DOUBTFUL_ANSWER = 1
_BAD_INPUT = 2
_THREADS = ("1", "2")
_TILINGS = ("pentomino_all/05", "pentomino_all/06", "pentomino_all/07")
_COSTAS_ARRAYS = {7: 200, 8: 444, 9: 760, 10: 2160, 11: 4368, 12: 7852}  # OEIS A008404
_LONG_LIMIT_S = 600
_CORES = (16, 256)


class _Cost(NamedTuple):
    seconds: float
    megabytes: float


class _Figures:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self._minizinc = find_driver(arguments.minizinc).executable
        self._meter = MemoryMeter(arguments.folder)
        self.doubts: list[str] = []

    def tilings(self) -> str:
        rows = []
        for instance in self._chosen(from_suite(self._arguments.suite, _TILINGS)):
            (one, small), (two, large) = self._compare(instance)
            memory = f"{small:.0f}", f"{large:.0f}"
            rows.append([instance.name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", *memory])
        return table(["Board", "-p 1, s", "-p 2, s", "Speed-up", "-p 1, MB", "-p 2, MB"], rows)

    def families(self) -> str:
        families: dict[str, list[tuple[float, float, float]]] = {}
        for instance in self._chosen(read_suite(self._arguments.suite), quick=True):
            (one, small), (two, large) = self._compare(instance)
            families.setdefault(family_of(instance.name), []).append((one, two, large / small))
        rows = []
        for name, results in families.items():
            ones, twos, growths = zip(*results, strict=True)
            one, two = geometric_mean(ones), geometric_mean(twos)
            figures = (one, two, one / two, max(growths))
            rows.append([f"{name} ({len(results)})", *(f"{figure:.2f}" for figure in figures)])
        return table(["Family", "-p 1, s", "-p 2, s", "Speed-up", "Most memory, times"], rows)

    def cluster(self) -> str:
        from benchmarks.parallel_cluster import LoopbackCluster

        instance = self._costas(self._arguments.costas)
        threads = self._long_run(instance, "-p", "2")
        with LoopbackCluster(workers=2) as cluster:
            flags = ("--cluster", cluster.address)
            start_up = self._execute(instance, *flags, "-n", "2").seconds
            before = _processor_seconds()
            remote = self._long_run(instance, *flags, "-v")
            client = _processor_seconds() - before
        tasks = list(map(float, re.findall(r"a task took ([\d.]+) s", remote.stderr)))
        rows = [
            ["`-p 2`, s", f"{threads.seconds:.1f}"],
            ["Two Dask workers, s", f"{remote.seconds:.1f}"],
            ["Ratio", f"{remote.seconds / threads.seconds:.2f}"],
            ["Tasks", f"{len(tasks)}"],
            ["All tasks together, s", f"{sum(tasks):.1f}"],
            ["Longest task, s", f"{max(tasks, default=0):.2f}"],
            ["Start-up, s", f"{start_up:.1f}"],
            ["The client's processor time, s", f"{client:.1f}"],
        ]
        for cores in _CORES:
            speed_up = sum(tasks) / max(start_up + makespan(tasks, cores), client)
            rows.append([f"Estimated speed-up on {cores} cores", f"{speed_up:.0f}"])
        return table([instance.name, "Figure"], rows)

    def _costas(self, size: int) -> Instance:
        """A long listing that is nearly all search."""
        data = self._arguments.folder / f"costas_{size}.dzn"
        data.write_text(f"n = {size};\n")
        files = Path(__file__).with_name("parallel_costas.mzn"), data
        count = _COSTAS_ARRAYS[size]
        return Instance(f"costas/{size}", "count", Answer(True, count, count), False, files)

    def _chosen(self, instances: Sequence[Instance], *, quick: bool = False) -> list[Instance]:
        patterns = self._arguments.instances
        quick = quick and not patterns
        return select_instances(instances, quick=quick, families=(), patterns=patterns)

    def _flatzinc(self, instance: Instance) -> Path:
        return compiled(instance, self._arguments.folder, self._minizinc)

    def _compare(self, instance: Instance) -> tuple[_Cost, _Cost]:
        """One thread and two. The first runs have their answers checked, the others are metered."""
        limit, flatzinc = self._arguments.limit, self._flatzinc(instance)
        runs = [solve(instance, flatzinc, ["-f", "-p", threads], limit) for threads in _THREADS]
        self.doubts += doubts(instance, runs, limit)
        self.doubts += [f"{instance.name}: {run.error}" for run in runs if run.error]
        flags = ["-f", "-s", "-t", str(round(1000 * limit)), *["-a"] * (instance.goal == "count")]
        times = [[run.seconds] for run in runs]
        peaks = [0.0, 0.0]
        for turn in range(1, self._arguments.repeats):
            for side in (1, 0) if turn % 2 else (0, 1):
                if turn == 1 or times[side][0] < limit:
                    times[side].append(
                        self._execute(instance, *flags, "-p", _THREADS[side]).seconds
                    )
                    peaks[side] = max(peaks[side], self._meter.take_megabytes() or 0)
        one, two = (
            _Cost(median(seconds if seconds < limit else 2 * limit for seconds in own), peak)
            for own, peak in zip(times, peaks, strict=True)
        )
        print(f"{instance.name:28} {one.seconds:6.2f} s {two.seconds:6.2f} s", file=sys.stderr)
        return one, two

    def _execute(self, instance: Instance, *flags: str) -> Execution:
        command = [*self._meter.prefix, sys.executable, "-m", "fzn_backend", *flags]
        deadline = max(_LONG_LIMIT_S, self._arguments.limit + GRACE_SECONDS)
        execution = execute(
            [*command, self._flatzinc(instance)], deadline=deadline, folder=CHECKOUT
        )
        if execution.exit_code != 0:
            raise BenchmarkError(f"{instance.name} with {' '.join(flags)}: {execution.complaint}")
        return execution

    def _long_run(self, instance: Instance, *flags: str) -> Execution:
        execution = self._execute(instance, "-a", *flags)
        *texts, ending = execution.stdout.decode().split("----------\n")
        if ending != "==========\n" or not len(texts) == len(set(texts)) == instance.answer.least:
            self.doubts.append(f"{instance.name}: WRONG: {len(texts)} solutions with {flags[0]}")
        return execution


def makespan(tasks: Sequence[float], cores: int) -> float:
    """When the last task ends, if each in turn goes to the core that is free first."""
    free = [0.0] * cores
    for seconds in tasks:
        heapq.heapreplace(free, free[0] + seconds)
    return max(free)


def _processor_seconds() -> float:
    """Of the children that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


_FIGURES = {"tilings": _Figures.tilings, "families": _Figures.families, "cluster": _Figures.cluster}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        arguments.folder = arguments.folder.absolute()
        arguments.folder.mkdir(parents=True, exist_ok=True)
        figures = _Figures(arguments)
        for name in arguments.figures:
            print(f"{_FIGURES[name](figures)}\n", flush=True)
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return _BAD_INPUT
    for doubt in figures.doubts:
        print(doubt, file=sys.stderr)
    return _DOUBTFUL_ANSWER if figures.doubts else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.parallel", description="Measure `-p 2` and `--cluster`."
    )
    add = parser.add_argument
    folder = CHECKOUT / "build" / "parallel"
    add("--figures", nargs="+", choices=_FIGURES, default=list(_FIGURES), help="default: all")
    add_suite_option(parser)
    add("--instances", nargs="+", default=[], metavar="GLOB", help="default: the quick set")
    add("--limit", type=float, default=10.0, metavar="SECONDS", help="default: 10")
    add("--repeats", type=int, choices=range(2, 100), default=3, metavar="N", help="default: 3")
    add("--costas", type=int, choices=_COSTAS_ARRAYS, default=11, help="for `cluster`; default: 11")
    add("--folder", type=Path, default=folder, help="keeps compiled models; default: %(default)s")
    add("--minizinc", default="minizinc", metavar="EXE", help="the compiler")
    return parser


if __name__ == "__main__":
    sys.exit(main())
