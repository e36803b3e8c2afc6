"""The instances on which strategies are compared. The part of a name before `/` is its group."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.suite import Answer, Instance, read_suite

# Without the relaxation, no method refutes a roster of the suite or closes a shift plan in seconds.
# These are the same models with small random demands. Rules, nurses, percent at work and seed:
_OVERLOADED_ROSTERS = ((1, 6, 60, 3), (2, 5, 65, 7), (2, 6, 65, 2))
_DAYS = 14
# Workers, slots and seed:
_SHIFTS = ((2, 40, 1), (3, 28, 2), (3, 32, 3))

_ROSTERS = ("nurse/1-01", "nurse/2-01", "nurse/2-05")
_TILINGS = ("pentomino_all/01", "pentomino/02", "pentomino/06")

# More families for `auto`.
_OTHERS = (
    *("nurse_rules/1-03", "nurse_rules/2-05"),
    *("nonogram/dom_06", "nonogram/dom_10", "nonogram/non_med_1"),
)


def table_instances(suite: Path, folder: Path) -> list[Instance]:
    """Small Nurse, Shift and Pent instances. Generated data is written to the folder."""
    return [
        *_grouped("Nurse SAT", from_suite(suite, _ROSTERS)),
        *_rosters(suite.parent, folder),
        *_shifts(suite.parent, folder),
        *_grouped("Pent", from_suite(suite, _TILINGS)),
    ]


def choice_instances(suite: Path, folder: Path, challenge: Path | None) -> list[Instance]:
    others = [*from_suite(suite, _OTHERS), *(read_suite(challenge) if challenge else ())]
    return [*table_instances(suite, folder), *others]


def from_suite(suite: Path, names: Sequence[str]) -> list[Instance]:
    known = {instance.name: instance for instance in read_suite(suite)}
    for name in names:
        if name not in known:
            raise BenchmarkError(f"{suite}: there is no instance `{name}`")
    return [known[name] for name in names]


def _grouped(group: str, instances: Sequence[Instance]) -> Iterator[Instance]:
    return (replace(i, name=f"{group}/{i.name.replace('/', '_')}") for i in instances)


def _rosters(models: Path, folder: Path) -> Iterator[Instance]:
    for rules, nurses, load, seed in _OVERLOADED_ROSTERS:
        rng = random.Random(seed)
        demand = []
        for _ in range(_DAYS):
            taken = [int(3 * rng.random()) for _ in range(nurses) if rng.random() < load / 100]
            demand += [taken.count(shift) for shift in range(3)]
        name = f"Nurse UNSAT/{rules}-{nurses}-{load}-{seed}"
        sizes = {"n_nurses": nurses, "sched_period": _DAYS, "n_shifts": 3}
        coverage = f"array2d(period, shifts, {demand})"
        data = _written(folder, name, {**sizes, "nurses_coverage": coverage})
        files = (models / "nurse/nurse.mzn", models / f"nurse/rules_{rules}.dzn", data)
        yield Instance(name, "satisfy", Answer(satisfiable=False), False, files)


def _shifts(models: Path, folder: Path) -> Iterator[Instance]:
    for workers, slots, seed in _SHIFTS:
        rng = random.Random(seed)
        hourly = [1 + int((workers - 1) * rng.random()) for _ in range(slots // 4 - 1)]
        demand = [0, 0, *(need for need in hourly for _ in range(4)), 0, 0]
        name = f"Shift/{workers}-{slots}-{seed}"
        sizes = {"n_workers": workers, "n_activities": 1, "n_slots": slots}
        data = _written(folder, name, {**sizes, "demand": f"array2d(1..{slots}, 1..1, {demand})"})
        files = (models / "shift/shift.mzn", models / "shift/rules_1.dzn", data)
        yield Instance(name, "minimize", Answer(), False, files)


def _written(folder: Path, name: str, parameters: Mapping[str, object]) -> Path:
    path = folder / f"{name.replace('/', '_')}.dzn"
    path.write_text("".join(f"{key} = {value};\n" for key, value in parameters.items()))
    return path
