"""The generated models, and the command that measures them."""

from minizinc import Status

from benchmarks.checking import GecodeChecker
from benchmarks.command import main
from benchmarks.generated import mdd_model, table_flatzinc


def test_every_input_is_solved_and_listed(capsys):
    sizes = ["--rows", "4", "--tuples", "50", "--edges", "200", "--repeats", "1"]
    assert main(["loading", *sizes]) == 0
    table = capsys.readouterr().out
    for label in ("Empty model", "Roster, 40 rows", "Table, 500 tuples", "`mdd`, 200 edges"):
        assert label in table


def test_the_table_has_as_many_distinct_tuples_as_asked():
    cells = table_flatzinc(300).split("rows = [")[1].split("]")[0].split(",")
    assert len({tuple(cells[start : start + 6]) for start in range(0, len(cells), 6)}) == 300


def test_the_standard_library_accepts_the_mdd(driver, tmp_path):
    model = tmp_path / "diagram.mzn"
    model.write_text(mdd_model(110))
    reply = GecodeChecker(driver, seconds=60).solve(["-a", model])
    # The root and ten nodes below it have ten edges each.
    assert (reply.status, len(reply.solutions)) == (Status.ALL_SOLUTIONS, 100)


def test_the_challenge_is_measured_on_the_models_that_compile(capsys, tmp_path):
    for name, text in (("2021/a/a.mzn", "var 1..3: x;"), ("2022/b/b.mzn", "broken")):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    assert main(["loading", "--challenge", str(tmp_path)]) == 0
    summary = capsys.readouterr().out
    assert " of 1 models load within" in summary
    assert "1 more do not compile" in summary
