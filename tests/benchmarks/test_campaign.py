"""`python -m benchmarks suite`, with real solvers and with scripts that stand in for bad ones."""

import json
from pathlib import Path

import pytest

from benchmarks.campaign import Campaign
from benchmarks.command import main
from benchmarks.results import Results
from benchmarks.solvers import Contender, installed, select_contenders
from benchmarks.suite import read_suite
from benchmarks.timing import Limits

SATISFY = ("words/any", "satisfy", "SAT", "any.mzn")
RIGHT_ANSWERS = [
    SATISFY,
    ("words/none", "satisfy", "UNSAT", "none.mzn"),
    ("words/most", "maximize", "6", "most.mzn"),
    ("words_all/four", "count", "8", "any.mzn"),
]


def write_suite(folder: Path, rows) -> Path:
    lines = [
        f"{name}\t{goal}\t{answer}\tyes\t{model} four.dzn" for name, goal, answer, model in rows
    ]
    path = folder / "suite.tsv"
    path.write_text("\n".join(["name\tgoal\tanswer\tquick\tfiles", *lines]))
    return path


def run_suite(folder: Path, rows, *options: str) -> int:
    places = ["--suite", str(write_suite(folder, rows)), "--results", str(folder / "results")]
    return main(["suite", *places, "--solvers", "gecode", *options])


def run_contenders(driver, folder: Path, row, contenders):
    results = Results(folder / "results")
    Campaign(driver, Limits(20, 4000), results).run(
        read_suite(write_suite(folder, [row])), contenders
    )
    return results


def script_solver(folder: Path, script: str) -> dict:
    program = folder / "solver.sh"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    return {"name": "script", "version": "1", "executable": str(program), "stdFlags": ["-a", "-f"]}


def printing(*words: list[int], end: str = "") -> str:
    blocks = [f"word = array1d(1..4, {word});\n----------\n" for word in words]
    return f"cat <<END\n{''.join(blocks)}{end}\nEND"


def test_right_answers_pass_and_are_reported(models):
    assert run_suite(models, RIGHT_ANSWERS, "--solvers", "gecode", "mddsat") == 0
    records = Results(models / "results").records()
    assert {record.verdict for record in records} == {"solved"}
    assert [record.value for record in records] == [None, None, None, None, 6, 6, 8, 8]
    assert all(record.peak_mb for record in records if record.instance == "words/any")
    assert (models / "results" / "report.md").read_text().count("4/4") == 2
    assert (models / "results" / "cactus.png").read_bytes().startswith(b"\x89PNG")


def test_each_wrong_reference_answer_is_flagged(models, capsys):
    wrong = ["UNSAT", "SAT", "5", "9"]
    rows = [(*row[:2], answer, row[3]) for row, answer in zip(RIGHT_ANSWERS, wrong, strict=True)]
    assert run_suite(models, rows) == 1
    assert capsys.readouterr().err.count("WRONG ANSWER") == 4
    assert main(["report", "--results", str(models / "results")]) == 1


@pytest.mark.parametrize(
    ("goal", "script", "verdict", "reason"),
    [
        ("satisfy", printing([2, 1, 2, 1]), "solved", ""),
        ("satisfy", printing([1, 2, 2, 1]), "wrong", "Gecode refuses"),
        ("count", printing([1, 1, 1, 1], [2, 2, 1, 1]), "wrong", "Gecode refuses"),
        ("count", printing([1, 1, 1, 1], [1, 1, 1, 1], end="=" * 10), "wrong", "1 of 2"),
        ("count", printing([1, 1, 1, 1]), "unsolved", ""),
        ("satisfy", "echo out of order >&2; exit 3", "error", "out of order"),
    ],
    ids=["valid", "invalid", "invalid among many", "repeated", "unfinished", "crash"],
)
def test_output_is_checked_even_if_the_answer_is_unknown(
    driver, models, goal, script, verdict, reason
):
    contender = Contender("script", lambda *_: script_solver(models, script))
    (record,) = run_contenders(driver, models, ("w/1", goal, "?", "any.mzn"), [contender]).records()
    assert record.verdict == verdict
    assert reason in record.reason


def test_a_second_run_adds_only_what_is_missing(models):
    runs = models / "results" / "runs.jsonl"
    assert run_suite(models, RIGHT_ANSWERS[:1]) == 0
    first = runs.read_text()
    runs.write_text(first + '{"instance": "words/no')
    assert run_suite(models, RIGHT_ANSWERS[:2]) == 0
    assert runs.read_text().startswith(first)
    names = [json.loads(line)["instance"] for line in runs.read_text().splitlines()]
    assert names == ["words/any", "words/none"]

    assert run_suite(models, RIGHT_ANSWERS[:1], "--again", "gecode") == 0
    assert len(runs.read_text().splitlines()) == 3
    assert len(Results(models / "results").records()) == 2


def test_in_a_race_a_peer_gets_only_the_time_of_a_faster_one(driver, models):
    def contender(name, script, peer):
        (folder := models / name).mkdir()
        return Contender(name, lambda *_: script_solver(folder, script), peer=peer)

    answer = printing([2, 1, 2, 1])
    contenders = [
        contender("quick", answer, peer=True),
        contender("stuck", "exec sleep 500", peer=True),
        contender("ours", f"sleep 2; {answer}", peer=False),
    ]
    results = Results(models / "results")
    campaign = Campaign(driver, Limits(400, 4000), results, race=True)
    campaign.run(read_suite(write_suite(models, [SATISFY])), contenders)
    quick, stuck, ours = results.records()
    assert [quick.verdict, stuck.verdict, ours.verdict] == ["solved", "outrun", "solved"]
    assert stuck.seconds == quick.seconds


def test_runs_under_different_conditions_are_not_mixed(models, capsys):
    assert run_suite(models, [SATISFY], "--solvers", "--variant", "seeded=-r 1") == 0
    assert run_suite(models, [SATISFY], "--limit", "7") == 2
    assert "a time limit of 20.0, not 7.0" in capsys.readouterr().err
    assert run_suite(models, [SATISFY], "--variant", "seeded=-r 2") == 2
    assert "seeded as" in capsys.readouterr().err


def test_a_missing_peer_is_reported_and_not_scored(driver, models, capsys):
    absent = Contender("absent", lambda *_: installed(driver, "org.example.absent"), peer=True)
    results = run_contenders(driver, models, SATISFY, [absent, *select_contenders(["gecode"], [])])
    assert [record.solver for record in results.records()] == ["gecode"]
    assert main(["report", "--results", str(results.folder)]) == 0
    assert "## Missing solvers\n\n- absent: MiniZinc finds no" in capsys.readouterr().out


def test_chuffed_mdd_gets_the_annotation_though_chuffed_is_installed(driver, models, monkeypatch):
    received = models / "received.fzn"
    (models / "library").mkdir()
    stand_in = script_solver(models, f'for last; do :; done; cp "$last" {received}')
    stand_in |= {"id": "org.chuffed.chuffed", "mznlib": "library"}
    (models / "chuffed.msc").write_text(json.dumps(stand_in))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(models))
    run_contenders(driver, models, SATISFY, select_contenders(["chuffed-mdd"], []))
    (call,) = (line for line in received.read_text().splitlines() if line.startswith("constraint"))
    assert call.startswith("constraint chuffed_regular(")
    assert call.endswith(":: mdd;")
