"""`mddsat demo` and the examples that it writes, held against the rules as people say them."""

import re
import runpy
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

from mddsat._solve.values import label, read_assignments

EXAMPLES = Path(__file__).parents[2] / "examples"
SENIORS = ["Amara", "Bea", "Carlos", "Dagny"]
# All four seniors wish to have the second weekend off, and one must lead on each of its days.
LEAST_REFUSED = 2
FEWEST_CHANGES = 11  # as CP-SAT proves too


def mddsat(folder, *words):
    command = [sys.executable, "-m", "mddsat", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def letters(array):
    """Each nurse's days, as a word over E, L, N and O."""
    cells = "".join(label(cell)[0] for cell in array.cells)
    return {label(name): cells[28 * n : 28 * n + 28] for n, name in enumerate(array.axes[0])}


def published():
    text = (EXAMPLES / "published.dzn").read_text(encoding="utf-8")
    return letters(read_assignments(text.partition("\n")[2])[0])


def assert_safe(roster):
    for day in range(28):
        on_duty = [row[day] for row in roster.values()]
        assert [*map(on_duty.count, "ELN")] == ([3, 3, 1] if day % 7 < 5 else [2, 2, 1])
        assert any(roster[name][day] == "E" for name in SENIORS)
    for row in roster.values():
        assert not re.search("LE|N[EL]|NO[ELN]|NNNN", row)
        assert all(row[day : day + 7].count("O") >= 2 for day in range(22))
    assert roster["Carlos"][21:26] + roster["Jonas"][7:14] == "O" * 12
    assert "N" not in roster["Amara"] + roster["Kiri"]


def assert_fair(roster):
    for name, row in roster.items():
        assert row.count("N") in ([0] if name in ("Amara", "Kiri") else [2, 3])
        assert min(row.count("E"), row.count("L")) >= 4
        assert not re.search("O[ELN]O", row)
        assert all(len(list(run)) > 1 for shift, run in groupby(row) if shift == "N")
        weekends = [row[day : day + 2].count("O") for day in range(5, 28, 7)]
        assert sorted(weekends) in ([0, 0, 2, 2], [0, 2, 2, 2])


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The folder, in which a page of the user's lay before, and what was printed."""
    folder = tmp_path_factory.mktemp("Zoë's ward")
    (folder / "roster.html").write_text("mine")
    run = mddsat(folder, "demo", ".")
    assert (run.returncode, run.stderr) == (0, "")
    return folder, run.stdout


def test_the_demo_proves_a_fair_roster_optimal(demo):
    folder, printed = demo
    rows = re.findall(r"(?m)^(\w+)((?: +(?:Early|Late|Night|Off)){28})", printed)
    roster = {name: "".join(word[0] for word in row.split()) for name, row in rows}
    assert len(roster) == 12
    assert_safe(roster)
    assert_fair(roster)
    assert f"Optimal: objective {LEAST_REFUSED}," in printed
    assert (folder / "roster.html").read_text() == "mine"
    assert "Inès" in (folder / "roster-2.html").read_text(encoding="utf-8")


def test_the_ward_in_python_has_the_same_optimum(demo, capsys):
    names = runpy.run_path(str(demo[0] / "ward.py"))
    result, shift = names["result"], names["Shift"]
    assert (result.status, result.objective) == ("optimal", LEAST_REFUSED)
    assert len(capsys.readouterr().out.splitlines()) == 13
    roster = {
        name: "".join(shift(result.value(day)).name[0] for day in row.values())
        for name, row in names["roster"].items()
    }
    assert_safe(roster)
    assert_fair(roster)


def test_a_sick_call_is_repaired_with_the_fewest_changes(demo):
    before = published()
    assert_safe(before)
    assert_fair(before)
    data = ["ward.dzn", "published.dzn", "sick_call.dzn"]
    run = mddsat(demo[0], "solve", "repair.mzn", *data, "-o", "repaired.dzn")
    assert (run.returncode, run.stderr) == (0, "")
    text = (demo[0] / "repaired.dzn").read_text(encoding="utf-8")
    after = letters(read_assignments(text.partition("\n")[2])[0])
    assert_safe(after)
    assert after["Farah"][14:21] == "O" * 7
    assert all(after[name][:14] == row[:14] for name, row in before.items())
    changes = sum(a != b for name in before for a, b in zip(before[name], after[name], strict=True))
    assert changes == FEWEST_CHANGES
    assert f"Optimal: objective {changes}," in run.stdout


def test_a_file_of_the_user_is_kept(tmp_path):
    name = "repair.mzn"  # not the first that would be written
    (tmp_path / name).write_text("mine")
    run = mddsat(tmp_path, "demo", ".")
    assert run.returncode == 1
    assert f"{name}: this differs from the example" in run.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}
    assert "not a folder" in mddsat(tmp_path, "demo", name).stderr


def test_the_help_says_how_to_solve_a_model(tmp_path):
    assert "mddsat solve model.mzn data.dzn" in mddsat(tmp_path, "--help").stdout
