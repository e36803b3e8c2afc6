"""Scores against values worked out by hand."""

import pytest

from benchmarks.report import write_report
from benchmarks.results import Record, Results, Setup
from benchmarks.scores import faults, rows_by_instance, score
from benchmarks.verdict import Verdict


def record(instance, solver, seconds, peak_mb=None, verdict=Verdict.SOLVED):
    return Record(instance, "satisfy", solver, verdict, "SATISFIED", seconds, peak_mb)


# The limit is 8 s, so an unsolved run counts 16.
RECORDS = [
    record("a/1", "ours", 1, 50),
    record("a/2", "ours", 4, 90),
    record("a/1", "first", 4, 10),
    record("a/2", "first", 8.5, 100, Verdict.UNSOLVED),
    record("a/1", "second", 0.1, None, Verdict.ERROR),
    record("a/2", "second", 0.25, 30),
]


def test_par2_means_ratios_and_memory():
    rows = list(rows_by_instance(RECORDS).values())
    ours, first, second = (
        score(rows, solver, reference="first", peers=["first", "second"], limit=8)
        for solver in ("ours", "first", "second")
    )
    assert [result.solved for result in (ours, first, second)] == [2, 1, 1]
    assert [ours.par2, first.par2, second.par2] == pytest.approx([2, 8, 2])
    assert ours.to_reference == pytest.approx(0.25)
    assert ours.to_best_peer == pytest.approx(2)  # the best peer takes 4 and 0.25
    assert (ours.peak_mb, ours.excess_mb) == (90, 40)
    assert (second.peak_mb, second.excess_mb) == (30, -70)


def test_a_stopped_run_gives_no_figure_but_the_best_peers(tmp_path):
    results = Results(tmp_path)
    results.begin(Setup(8, 1000, {}, {"ours": [], "first": [], "second": []}, ["first", "second"]))
    for run in [*RECORDS[:3], record("a/2", "first", 0.25, None, Verdict.OUTRUN), *RECORDS[4:]]:
        results.append(run)
    summary = " ".join(write_report(results, "first").split())
    assert "| ours | 2/2 | 2.00 | - | 2.00 |" in summary
    assert "| first | ≥ 1/2 | - | - | - |" in summary
    assert "| best peer | 2/2 | 1.00 |" in summary
    without_winner = " ".join(write_report(results, "first", ["ours", "first"]).split())
    assert "| ours | 2/2 | 2.00 | - | - |" in without_winner


def test_the_summary_leaves_out_an_instance_that_some_solver_has_not_run(tmp_path):
    results = Results(tmp_path)
    results.begin(Setup(8, 1000, {}, {"ours": [], "first": [], "second": []}, ["first", "second"]))
    for run in [*RECORDS, record("b/1", "ours", 0.001)]:
        results.append(run)
    summary = " ".join(write_report(results, "first").split())
    assert "| **all** | ours | 2/2 | 2.00 | 0.25 | 2.00 | 90 | +40 |" in summary
    assert "not every solver has run them: 1." in summary


@pytest.mark.parametrize(
    ("goal", "proof", "finding", "refuted"),
    [
        ("satisfy", ("UNSATISFIABLE", None), ("SATISFIED", None), True),
        ("satisfy", ("UNSATISFIABLE", None), ("UNKNOWN", None), False),
        ("minimize", ("OPTIMAL_SOLUTION", 5), ("SATISFIED", 4), True),
        ("minimize", ("OPTIMAL_SOLUTION", 5), ("SATISFIED", 6), False),
        ("maximize", ("OPTIMAL_SOLUTION", 5), ("SATISFIED", 6), True),
        ("count", ("ALL_SOLUTIONS", 5), ("ALL_SOLUTIONS", 6), True),
        ("count", ("ALL_SOLUTIONS", 5), ("SATISFIED", 5), False),
    ],
)
def test_one_solvers_solutions_refute_anothers_proof(goal, proof, finding, refuted):
    records = [
        Record("a/1", goal, solver, Verdict.SOLVED, status, 1, value=value)
        for solver, (status, value) in (("prover", proof), ("finder", finding))
    ]
    assert [line.split(":")[0] for line in faults(records)] == ["a/1, prover"] * refuted
