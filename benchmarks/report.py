"""A results folder as report.md and cactus.png."""

from collections.abc import Mapping, Sequence

from benchmarks.cactus import draw_cactus
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import number, table
from benchmarks.results import Record, Results, Setup
from benchmarks.scores import Row, faults, mean_of_best, rows_by_instance, score, solved_times
from benchmarks.suite import family_of
from benchmarks.verdict import Verdict

_USUAL_REFERENCE = "chuffed-mdd"
_BEST_PEER = "best peer"


def write_report(results: Results, reference: str | None, solvers: Sequence[str] = ()) -> str:
    """Writes the report on `solvers` (by default all), and returns its summary."""
    setup = results.setup()
    records = results.records()
    solvers = _measured(setup, records, solvers)
    reference = reference or (_USUAL_REFERENCE if _USUAL_REFERENCE in solvers else solvers[0])
    if reference not in solvers:
        raise BenchmarkError(f"the reference `{reference}` is not one of {', '.join(solvers)}")
    rows = rows_by_instance(record for record in records if record.solver in solvers)
    # A mean over one set of instances says nothing against a mean over another.
    shared = {name: row for name, row in rows.items() if len(row) == len(solvers)}
    if not shared:
        raise BenchmarkError(f"{results.folder}: no instance has been run by every solver")
    summary = [
        *_bullets("Wrong or unchecked answers", faults(records)),
        *_bullets("Errors", _errors(records)),
        *_bullets("Missing solvers", [f"{name}: {why}" for name, why in setup.missing.items()]),
        "## Summary",
        _caption(setup, reference, left_out=len(rows) - len(shared)),
        _summary_table(shared, solvers, reference, setup),
    ]
    details = [
        "![Cactus plot](cactus.png)",
        "## Instances",
        "Seconds and peak memory. An unsolved run shows its best objective or its count so far.",
        table(["Instance", *solvers], (_cells(name, row, solvers) for name, row in rows.items())),
        "## Hardware and versions",
        _setup_table(setup, records, solvers),
    ]
    text = "\n\n".join(["# Benchmark results", *summary, *details]) + "\n"
    (results.folder / "report.md").write_text(text)
    draw_cactus(
        results.folder / "cactus.png",
        _curves(list(shared.values()), solvers, setup),
        peers=[*setup.peers, _BEST_PEER],
        instances=len(shared),
        limit=setup.limit,
    )
    return "\n\n".join(summary)


def _measured(setup: Setup, records: Sequence[Record], wanted: Sequence[str]) -> list[str]:
    present = [name for name in setup.flags if any(record.solver == name for record in records)]
    if not present:
        raise BenchmarkError("no run has been recorded yet")
    for name in wanted:
        if name not in present:
            raise BenchmarkError(f"no runs of `{name}`; the results have {', '.join(present)}")
    return list(dict.fromkeys(wanted)) or present


def _was_outrun(rows: Sequence[Row], solver: str) -> bool:
    return any(row[solver].verdict == Verdict.OUTRUN for row in rows)


def _curves(rows: Sequence[Row], solvers: Sequence[str], setup: Setup) -> dict[str, list[float]]:
    """A peer that was stopped in a race would look worse than it is, so it is left out."""
    curves = {name: solved_times(rows, [name]) for name in solvers if not _was_outrun(rows, name)}
    peers = [name for name in solvers if name in setup.peers]
    if len(peers) > 1 and mean_of_best(rows, peers, setup.limit):
        curves[_BEST_PEER] = solved_times(rows, peers)
    return curves


def _errors(records: Sequence[Record]) -> list[str]:
    return [f"{r.instance}, {r.solver}: {r.reason}" for r in records if r.verdict == Verdict.ERROR]


def _bullets(title: str, lines: Sequence[str]) -> list[str]:
    return [f"## {title}", "\n".join(f"- {line}" for line in lines)] if lines else []


def _caption(setup: Setup, reference: str, left_out: int) -> str:
    caption = (
        f"The limit is {setup.limit:g} s. PAR2 is the geometric mean in seconds, an unsolved "
        f"instance counting twice the limit.\nA ratio under 1 is faster. Excess is the most by "
        f"which peak memory passes that of {reference} on one instance."
    )
    if left_out:
        caption += f"\nInstances left out, since not every solver has run them: {left_out}."
    return caption


def _summary_table(
    rows: Mapping[str, Row], solvers: Sequence[str], reference: str, setup: Setup
) -> str:
    groups: dict[str, list[Row]] = {}
    for name, row in rows.items():
        groups.setdefault(family_of(name), []).append(row)
    peers = [name for name in solvers if name in setup.peers]
    lines = []
    for family, members in [*groups.items(), ("**all**", list(rows.values()))]:
        for solver in solvers:
            result = score(members, solver, reference=reference, peers=peers, limit=setup.limit)
            lines.append(
                [
                    family if solver == solvers[0] else "",
                    solver,
                    f"{'≥ ' * _was_outrun(members, solver)}{result.solved}/{len(members)}",
                    number(result.par2, ".2f"),
                    number(result.to_reference, ".2f"),
                    number(result.to_best_peer, ".2f"),
                    number(result.peak_mb, ".0f"),
                    number(result.excess_mb, "+.0f"),
                ]
            )
        if len(peers) > 1 and (best := mean_of_best(members, peers, setup.limit)):
            solved = f"{len(solved_times(members, peers))}/{len(members)}"
            lines.append(["", _BEST_PEER, solved, f"{best:.2f}", "", "", "", ""])
    header = ["Family", "Solver", "Solved", "PAR2", f"To {reference}", "To best peer"]
    return table([*header, "Peak MB", "Excess MB"], lines, text_columns=2)


def _cells(instance: str, row: Row, solvers: Sequence[str]) -> list[str]:
    return [instance, *(_cell(row[name]) if name in row else "not run" for name in solvers)]


def _cell(record: Record) -> str:
    if record.verdict == Verdict.SOLVED:
        outcome = f"{record.seconds:.2f}"
    elif record.verdict == Verdict.UNSOLVED:
        outcome = "unsolved" if record.value is None else f"unsolved ({record.value})"
    elif record.verdict == Verdict.OUTRUN:
        outcome = f"over {record.seconds:.2f}"
    else:
        outcome = f"**{record.verdict.upper()}**"
    return outcome if record.peak_mb is None else f"{outcome}, {record.peak_mb:.0f} MB"


def _setup_table(setup: Setup, records: Sequence[Record], solvers: Sequence[str]) -> str:
    lines = [*setup.machine.items(), ("Address space cap", f"{setup.memory_mb} MB")]
    for solver in solvers:
        versions = dict.fromkeys(record.version for record in records if record.solver == solver)
        flags = f" with `{' '.join(setup.flags[solver])}`" if setup.flags[solver] else ""
        lines.append((solver, ", ".join(versions) + flags))
    return table(["Item", "Value"], lines, text_columns=2)
