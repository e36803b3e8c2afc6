import json
from dataclasses import replace

import pytest

from benchmarks.challenge.entries import Entry, choose_entries
from benchmarks.challenge.official import official_outcome
from benchmarks.challenge.report import Match, doubts, report
from benchmarks.challenge.runs import Ledger, run_entry
from benchmarks.challenge.scoring import Outcome, points
from benchmarks.errors import BenchmarkError

NOTHING = Outcome()
REFUTED = Outcome(proved=True, seconds=3)


def found(cost):
    return Outcome(solved=True, cost=cost)


def optimal(cost, seconds=1):
    return Outcome(solved=True, proved=True, cost=cost, seconds=seconds)


@pytest.mark.parametrize(
    ("own", "other", "shares"),
    [
        (optimal(5, 1), optimal(5, 3), (0.75, 0.25)),
        (optimal(5, 9), found(5), (1, 0)),
        (found(-2), found(0), (1, 0)),
        (found(5), found(5), (0.5, 0.5)),
        (found(5), NOTHING, (1, 0)),
        (REFUTED, NOTHING, (1, 0)),
        (NOTHING, NOTHING, (0, 0)),
    ],
)
def test_a_point_is_shared_by_the_rule(own, other, shares):
    assert (points(own, other), points(other, own)) == shares


def test_each_model_comes_from_its_newest_year_with_the_chosen_data(tmp_path):
    sizes = {
        "2019/a/a.mzn": 1, "2019/a/old.dzn": 1,
        "2021/a/a.mzn": 1, "2021/a/x.dzn": 3, "2021/a/y.json": 1, "2021/a/z.dzn": 2,
        "2020/b/big.mzn": 2, "2020/b/small.mzn": 1,
        "2024/c/c.mzn": 1,
    }  # fmt: skip
    for name, size in sizes.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("%" * size)
    for median, names in ((False, ["a/y", "b/small"]), (True, ["a/z", "b/small"])):
        assert [e.name for e in choose_entries(tmp_path, range(2019, 2024), median=median)] == names
    with pytest.raises(BenchmarkError, match="no such models"):
        choose_entries(tmp_path, [2019], median=False, patterns=["b*"])


def test_the_official_answer_is_the_proof_of_the_majority(tmp_path):
    folder = tmp_path / "public" / "challenge" / "2020"
    folder.mkdir(parents=True)
    results = {
        "problems": ["other", "queens3"],
        "kind": ["MIN", "MAX"],
        "instances": [[0], [1]],
        "benchmarks": ["8", "8"],
        "results": [["S", "SC"], ["S", "SC"], ["UNK", "SC"]],
        "objectives": [[4, 7], [3, 9], [" ", 9]],
    }
    (folder / "results.json").write_text(json.dumps({"results": results}))
    files = (tmp_path / "8.dzn",)
    assert official_outcome(tmp_path, Entry("queens", 2020, files)) == optimal(-9, 0)
    assert official_outcome(tmp_path, Entry("other", 2020, files)) == found(3)
    assert official_outcome(tmp_path, Entry("other", 2021, files)) is None


def test_the_report_has_the_score_and_names_wrong_answers():
    matches = [
        Match("even", optimal(5, 1), optimal(5, 1), optimal(5)),
        Match("early", optimal(6), found(7), found(5)),
        Match("lost", NOTHING, found(7)),
        Match("broken", found(1), Outcome(error="no")),
    ]
    assert "Score: 50.0 % (1.50 of 3 points, 3 models)" in report(matches)
    assert [doubt.partition(":")[0] for doubt in doubts(matches)] == ["early"]


def test_the_report_scores_diagrams_apart_and_counts_excess_memory(tmp_path):
    texts = {"a": "constraint table (x, t);", "b": "% regular(x)\n/* table(\n */ timetable(x)"}
    matches = []
    for (name, text), cost, megabytes in zip(texts.items(), (4, 6), (120, 121), strict=True):
        (model := tmp_path / name).write_text(text)
        own, peer = replace(found(cost), megabytes=megabytes), replace(found(5), megabytes=20)
        matches.append(Match(name, own, peer, None, Entry(name, 2019, (model,)).has_diagrams))
    lines = report([*matches, Match("unmeasured", found(5), found(5))]).splitlines()
    assert "With `regular` or `table`: 100.0 % (1.00 of 1 points, 1 models)" in lines
    assert "Over Chuffed's plus 100 MB: 1 of 2 models: b" in lines


def test_runs_are_read_and_kept(driver, models):
    command = [driver.executable, "--solver", "gecode", "-G", "std"]
    ledger = Ledger(models / "results" / "ledger.json")
    for model in ("any", "most", "none", "missing"):
        entry = Entry(model, 2019, (models / f"{model}.mzn", models / "four.dzn"))
        ledger.record(model, run_entry(command, entry, 30))
    kept = Ledger(models / "results" / "ledger.json").outcomes.values()
    assert [(o.solved, o.proved, o.cost, bool(o.error)) for o in kept] == [
        (True, True, None, False),
        (True, True, -6, False),
        (False, True, None, False),
        (False, False, None, True),
    ]
