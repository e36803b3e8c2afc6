"""Methods against groups of instances: how many each solves, and how fast."""

import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from benchmarks.markdown import table
from benchmarks.strategies.runs import doubts, is_solved, solve
from benchmarks.suite import Instance, family_of
from benchmarks.timing import Run

Methods = Mapping[str, Sequence[str]]
"""Flags by name."""


class Comparison:
    """Runs every method on every instance."""

    def __init__(
        self, files: Mapping[Instance, Path], methods: Methods, limit: float, jobs: int
    ) -> None:
        self._methods = methods
        self._limit = limit
        self._groups: dict[str, list[Instance]] = {}
        for instance in files:
            self._groups.setdefault(family_of(instance.name), []).append(instance)

        def measure(case: tuple[Instance, str]) -> Run:
            instance, method = case
            run = solve(instance, files[instance], methods[method], limit)
            line = f"{instance.name:32} {method:14} {run.seconds:6.2f} s  {run.status} {run.error}"
            print(line.rstrip(), file=sys.stderr)
            return run

        cases = [(instance, method) for instance in files for method in methods]
        with ThreadPoolExecutor(jobs) as pool:
            self._runs = dict(zip(cases, pool.map(measure, cases), strict=True))
        self.doubts = [
            doubt
            for instance in files
            for doubt in doubts(instance, [self._runs[instance, m] for m in methods], limit)
        ]

    def by_method(self) -> str:
        """A row for each method, as in the paper."""
        header = [f"{name} ({len(group)})" for name, group in self._groups.items()]
        rows = [[m, *(self._cell(g, m) for g in self._groups.values())] for m in self._methods]
        return table(["Method", *header], rows)

    def against(self, subject: str) -> str:
        """A row for each group, and the subject's time over that of the best other method."""
        everything = [instance for group in self._groups.values() for instance in group]
        rows = []
        for name, group in {**self._groups, "all": everything}.items():
            best = min(self._par2(group, method) for method in self._methods if method != subject)
            cells = [self._cell(group, method) for method in self._methods]
            rows.append(
                [f"{name} ({len(group)})", *cells, f"{self._par2(group, subject) / best:.2f}"]
            )
        return table(["Family", *self._methods, f"{subject} / best"], rows)

    def _cell(self, group: Sequence[Instance], method: str) -> str:
        solved = sum(is_solved(i, self._runs[i, method], self._limit) for i in group)
        return f"{self._par2(group, method):.2f} ({solved})"

    def _par2(self, group: Sequence[Instance], method: str) -> float:
        runs = [(instance, self._runs[instance, method]) for instance in group]
        return geometric_mean(
            run.seconds if is_solved(instance, run, self._limit) else 2 * self._limit
            for instance, run in runs
        )
