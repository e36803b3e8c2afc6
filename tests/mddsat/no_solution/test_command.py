"""`mddsat solve` on models without a solution, as a user meets it."""

import re
import shlex
import signal
import subprocess
from pathlib import Path

from mddsat._solve.no_solution.compiling import compile_marked
from tests.mddsat.test_solve import COMMAND, ENVIRONMENT, solve

_ROOT = Path(__file__).parents[3]
_FAILURE = "mddsat: the model has no solution.\n"

# MiniZinc refutes this itself, and would fold the leave into constants.
_LEAVE = """\
include "rules.mzn";
enum Nurse = {'Zoë', '<b>'};
enum Day = {Mon, Tue};
enum Shift = {Work, Off};
array [Nurse, Day] of var Shift: roster;
constraint :: "leave <i>" forall (n in Nurse) (roster[n, Tue] = Off);
"""
_RULES = """\
% constraint in a comment; "
constraint forall (d in Day) (
  exists (n in Nurse) (roster[n, d] = Work));
"""


def test_the_manual_shows_what_its_commands_print():
    page = (_ROOT / "docs/explaining.md").read_text()
    examples = re.findall(r"```sh\nmddsat solve (.*?)\n```\n\n```\n(.*?)```", page, re.S)
    assert len(examples) == 2
    for command, shown in examples:
        run = solve(_ROOT, *shlex.split(command))
        assert (run.returncode, run.stderr) == (1, _FAILURE)
        # Which of the least repairs is found depends on the search, so only its place is compared.
        report = [line for line in shown.splitlines() if not re.match(r"    [^[]", line)]
        assert set(report) <= set(run.stdout.splitlines())


def test_a_refused_request_is_named_and_marked(tmp_path):
    (tmp_path / "m.mzn").write_text(_LEAVE, encoding="utf-8")
    (tmp_path / "rules.mzn").write_text("\N{BYTE ORDER MARK}" + _RULES, newline="\r\n")
    run = solve(tmp_path, "m.mzn", "-o", "m.html")
    assert (run.returncode, run.stderr.endswith(_FAILURE)) == (1, True)
    assert "] n = Zoë..<b>: roster[n,Tue] = Off\n" in run.stdout
    assert "  rules.mzn:3: exists (n in Nurse) (roster[n, d] = Work)\n" in run.stdout
    [nurse] = re.findall(r"(?m)^(\S+) +\w+ +Work\*", run.stdout)
    assert (
        "What to give up: refuse 1 request. That is the least.\n"
        '  m.mzn:6 "leave <i>": roster[n, Tue] = Off\n'
        f"    n = {nurse}: roster[{nurse},Tue] = Off\n"
        "Or instead: fall 1 short of the demands."
    ) in run.stdout
    page = (tmp_path / "m.html").read_text(encoding="utf-8")
    assert re.findall(r"<td data-given-up[^>]*>(\w+)", page) == ["Work"]
    assert ("refuse 1 request" in page, "<b>" in page, "<i>" in page) == (True, False, False)

    run = solve(tmp_path, "m.mzn", "--may-break", "m.mzn:3")
    assert (run.returncode, run.stdout) == (2, "")
    assert 'the line `m.mzn:3`. The names are "leave <i>".' in run.stderr


def test_a_general_lack_of_staff_is_summed_up_on_one_screen(tmp_path):
    """The days need 21 * 3 shifts, and the contracts allow 5 * 11."""
    model = """array [1..5, 1..21] of var bool: x;
        constraint forall (n in 1..5, d in 1..18) (not forall (i in 0..3) (x[n, d + i]));
        constraint forall (n in 1..5) (sum(x[n, ..]) <= 11);
        constraint forall (d in 1..21) (sum(x[.., d]) >= 3);"""
    (tmp_path / "m.mzn").write_text(model)
    report = solve(tmp_path, "m.mzn", "-t", "600000").stdout.split("\n\n")[-1].splitlines()
    assert report[1].startswith("These demands together need 63, and the rules allow at most 55")
    assert "    [1] d = 1..21: count(x[1..5,d]) >= 3" in report
    assert "What to give up: fall 8 short of the demands. That is the least." in report
    assert len(report) <= 24


def test_ctrl_c_ends_the_search_with_what_is_known(tmp_path):
    """The conflict is plain, and to prove the least repair would take ages."""
    model = """array [1..30] of var 1..13: hole;
        constraint forall (i, j in 1..30 where i < j) (hole[i] != hole[j]);
        constraint hole[1] = 1 /\\ hole[2] = 1;"""
    (tmp_path / "m.mzn").write_text(model)
    line = [*COMMAND, "m.mzn", "-v", "-t", "600000", "--may-break", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(line, cwd=tmp_path, env=ENVIRONMENT, text=True, **pipes) as process:
        assert any("at least" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        output = process.communicate()[0]
    assert process.returncode == 1
    assert re.search(r"What to give up: break \d+ constraints. That is not proved least", output)


def test_every_way_to_conjoin_statements_is_seen_through(tmp_path):
    model = r"""include "globals.mzn";
        array [1..4] of var 1..4: x; var int: total;
        array [1..2] of var 3..7: pairs = [x[i] + x[i + 2] | i in 1..2];
        constraint total = sum(x) /\ alldifferent(x) /* ; constraint */;
        constraint x[1] < 3 /\ x[2] < 4 -> x[3] = 4;
        constraint forall (v in x) (v != 9 /\ assert(true, "a; \(min([1, 2])) \" )"));
        constraint forall ([(x[i] != i + 1) :: "day \(i)" | i in 1..3 where i > 2]);
        constraint let { var 1..4: y; constraint y > x[1] } in y < x[2] /\ y != x[4];
        constraint if true then forall (i in 2..2, j = i + 1) (x[i] != x[j]) else false endif;
        constraint redundant_constraint((total != 9 /\ total != 8) :: "odd")"""
    (tmp_path / "m.mzn").write_text(model)
    background = compile_marked([tmp_path / "m.mzn"], [], tmp_path).background
    sources = [background.sources.constraints[index] for index in background.separable]
    assert sorted(
        {(x.span.start[0], x.bindings, x.names + x.labels, x.is_aid) for x in sources}
    ) == [
        (5, (), (), False),
        (7, (("i", "3"),), ("day 3",), False),
        (8, (), (), False),
        (9, (("i", "2"), ("j", "3")), (), False),
        (10, (), ("odd",), True),
    ]
    assert len([x for x in sources if x.span.start[0] in (5, 8)]) == 1 + 3
    placed = {x.span.start[0] for x in background.sources.constraints if x.span}
    assert {3, 4} <= placed
