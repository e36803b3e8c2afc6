"""PAR2 scores, and the comparisons made from them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from statistics import geometric_mean

from benchmarks.results import Record
from benchmarks.verdict import Verdict, proved_bounds

Row = Mapping[str, Record]  # one instance's records, by solver
_SOUND = (Verdict.SOLVED, Verdict.UNSOLVED, Verdict.OUTRUN)


@dataclass(frozen=True)
class Score:
    """A figure is None if it needs a run that was stopped in a race."""

    solved: int
    par2: float | None  # the geometric mean
    to_reference: float | None
    to_best_peer: float | None
    peak_mb: float | None
    excess_mb: float | None  # the most by which its peak passes the reference's on one instance


def rows_by_instance(records: Iterable[Record]) -> dict[str, Row]:
    rows: defaultdict[str, dict[str, Record]] = defaultdict(dict)
    for record in records:
        rows[record.instance][record.solver] = record
    return dict(rows)


def par2(record: Record, limit: float) -> float:
    return record.seconds if record.verdict == Verdict.SOLVED else 2 * limit


def _best_time(row: Row, solvers: Collection[str], limit: float) -> float | None:
    records = [row[solver] for solver in solvers]
    best = min(par2(record, limit) for record in records)
    is_open = any(r.verdict == Verdict.OUTRUN and r.seconds < best for r in records)
    return None if is_open else best


def mean_of_best(rows: Sequence[Row], solvers: Collection[str], limit: float) -> float | None:
    """PAR2 of the fastest of these solvers on each instance."""
    times = [_best_time(row, solvers, limit) for row in rows] if solvers else [None]
    return None if None in times else geometric_mean(filter(None, times))


def solved_times(rows: Iterable[Row], solvers: Collection[str]) -> list[float]:
    """The least time on each instance that one of these solvers has solved."""
    times = ([row[s].seconds for s in solvers if row[s].verdict == Verdict.SOLVED] for row in rows)
    return list(map(min, filter(None, times)))


def score(
    rows: Sequence[Row], solver: str, *, reference: str, peers: Collection[str], limit: float
) -> Score:
    def ratio(others: Collection[str]) -> float | None:
        theirs = mean_of_best(rows, others, limit)
        return mean / theirs if mean and theirs else None

    mean = mean_of_best(rows, [solver], limit)
    peaks = [(row[solver].peak_mb, row[reference].peak_mb) for row in rows]
    return Score(
        solved=len(solved_times(rows, [solver])),
        par2=mean,
        to_reference=ratio([reference]),
        to_best_peer=ratio(peers),
        peak_mb=max((own for own, _ in peaks if own is not None), default=None),
        excess_mb=max(
            (own - other for own, other in peaks if own is not None and other is not None),
            default=None,
        ),
    )


def faults(records: Sequence[Record]) -> list[str]:
    """Everything that casts doubt on an answer, one line each."""
    doubts = [
        f"{record.instance}, {record.solver}: {record.verdict.upper()}: {record.reason}"
        for record in records
        if record.verdict in (Verdict.WRONG, Verdict.UNCHECKED)
    ]
    return doubts + [line for row in rows_by_instance(records).values() for line in _disputes(row)]


def _disputes(row: Row) -> Iterator[str]:
    """Where the suite's answer is open, one solver's solutions can still refute another's proof."""
    sound = [r for r in row.values() if r.verdict in _SOUND]
    for prover, finder in permutations(sound, 2):
        if _refutes(finder, prover):
            yield (
                f"{prover.instance}, {prover.solver}: WRONG: {_claim(prover)}, "
                f"but {finder.solver} has {_claim(finder)}"
            )


def _refutes(finder: Record, prover: Record) -> bool:
    if finder.status not in ("SATISFIED", "OPTIMAL_SOLUTION", "ALL_SOLUTIONS"):
        return False
    if prover.status == "UNSATISFIABLE":
        return True
    if prover.status not in ("OPTIMAL_SOLUTION", "ALL_SOLUTIONS") or prover.value is None:
        return False
    least, most = proved_bounds(finder.goal, finder.value, finished=False)
    return (least is not None and least > prover.value) or (
        most is not None and most < prover.value
    )


def _claim(record: Record) -> str:
    return record.status if record.value is None else f"{record.status} {record.value}"
