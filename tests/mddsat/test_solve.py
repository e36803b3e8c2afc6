"""`mddsat solve`, run as a user would, on models whose answers are known."""

import csv
import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from mddsat._solve import page, terminal
from mddsat._solve.result import Point, Result
from mddsat._solve.values import read_assignments
from tests.terminals import Terminal

COMMAND = [sys.executable, "-m", "mddsat", "solve"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}

# One nurse works each day. Zoë is the cheaper on Monday and Wednesday: 1 + 2 + 1.
WARD = """
enum Nurse = {'Zoë', '=1+<b>'};
enum Day = {Mon, Tue, Wed};
enum Shift = {Work, Off};
enum Room = {Bay, Hall};
array [Nurse, Day] of int: cost = [| 1, 5, 1 | 3, 2, 3 |];
array [Nurse, Day] of var Shift: roster;
array [Nurse, 1..2, 0..1] of var 0..9: cube;
var Room: room;
var set of 1..5: days;
var opt 1..2: spare;
var -3..-3: debt;
constraint forall (d in Day) (sum (n in Nurse) (roster[n, d] = Work) = 1);
constraint array1d(cube) = [1, 2, 3, 4, 5, 6, 7, 8];
constraint room = Hall /\\ days = 2..4 /\\ absent(spare);
solve minimize sum (n in Nurse, d in Day) (cost[n, d] * (roster[n, d] = Work));
"""
TABLE = [
    ["Mon", "Tue", "Wed", "# Work", "# Off"],
    ["Zoë", "Work", "Off", "Work", "2", "1"],
    ["=1+<b>", "Off", "Work", "Off", "1", "2"],
    ["# Work", "1", "1", "1", "", ""],
    ["# Off", "1", "1", "1", "", ""],
]
# A first ruler comes at once, and the proof of the shortest takes hours.
RULER = """
include "alldifferent.mzn";
array [1..16] of var 0..400: mark;
constraint forall (i in 1..15) (mark[i] < mark[i + 1]);
constraint alldifferent([mark[j] - mark[i] | i, j in 1..16 where i < j]);
solve :: int_search(mark, input_order, indomain_min) minimize mark[16];
"""


def solve(folder, *words):
    environment = ENVIRONMENT | {"HOME": str(folder)}  # where no solver is registered
    return subprocess.run(
        [*COMMAND, *words], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )


@pytest.fixture(scope="module")
def ward(tmp_path_factory):
    """The folder with every form of the result, and what was printed."""
    folder = tmp_path_factory.mktemp("ward")
    (folder / "ward.mzn").write_text(WARD, encoding="utf-8")
    run = solve(folder, "ward.mzn", *(f"-oout.{kind}" for kind in ("html", "csv", "json", "dzn")))
    assert (run.returncode, run.stderr) == (0, "")
    return folder, run.stdout


def test_the_table_is_in_the_names_of_the_model(ward):
    assert ward[1].startswith(
        "roster Mon  Tue  Wed  # Work # Off\n"
        "Zoë    Work Off  Work 2      1\n"
        "=1+<b> Off  Work Off  1      2\n"
    )
    assert ward[1].endswith(
        "room = Hall\ndays = {2..4}\nspare = <>\ndebt = -3\n\nOptimal: objective 4, gap 0.0%\n"
    )


def test_the_page_shows_names_as_text(ward):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = lambda text: texts.append(text.strip())
    parser.feed((ward[0] / "out.html").read_text(encoding="utf-8"))
    cells = [cell for row in TABLE for cell in row if cell]
    assert "|".join(cells) in "|".join(filter(None, texts))
    assert not {"b", "script", "link", "img"} & {tag for tag, _ in tags}
    colours = [attributes["style"] for _, attributes in tags if "style" in attributes][:6]
    assert [colour == colours[0] for colour in colours] == [True, False] * 3
    assert [attributes.get("class") for _, attributes in tags].count("objective") == 2


def test_the_sheet_has_no_formula_and_keeps_numbers(ward):
    content = (ward[0] / "out.csv").read_text(encoding="utf-8")
    assert content[0] == "\N{BYTE ORDER MARK}"
    rows = list(csv.reader(content[1:].splitlines()))
    assert rows[:3] == [["roster", *TABLE[0]], TABLE[1], ["'=1+<b>", *TABLE[2][1:]]]
    assert ["debt", "-3"] in rows
    assert ["Total", "16", "20", ""] in rows


@pytest.mark.parametrize("name", ["out.json", "out.dzn"])
def test_data_is_read_back(ward, name):
    folder, printed = ward
    names = ("roster", "cube", "room", "days", "spare", "debt")
    model = WARD
    for variable in names:  # one that the data fixes is printed only on request
        model = model.replace(f": {variable};", f": {variable} :: add_to_output;")
    (folder / "again.mzn").write_text(model.partition("constraint")[0], encoding="utf-8")
    run = solve(folder, "again.mzn", name, "-o", "again.json")
    assert run.returncode == 0, run.stderr
    assert run.stdout.split("\n\n")[0] == printed.split("\n\n")[0]
    first, again = (json.loads((folder / f).read_bytes()) for f in ("out.json", "again.json"))
    assert first["cube"] == [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]
    assert first["room"] == {"e": "Hall"}
    assert again == first


def test_a_constructed_member_keeps_its_name(tmp_path):
    model = "enum Room = Bay(1..2) ++ {Hall}; var Room: room; constraint room = Bay(2);"
    (tmp_path / "m.mzn").write_text(model)
    assert solve(tmp_path, "m.mzn", "-o", "m.json").stdout == "room = Bay(2)\n\nSolved\n"
    assert json.loads((tmp_path / "m.json").read_text()) == {"room": {"c": "Bay", "e": 2}}


def test_flatzinc_is_solved_with_the_flags_of_the_solver(tmp_path):
    (tmp_path / "m.fzn").write_text("var 1..7: x :: output_var;\nsolve maximize x;\n")
    run = solve(tmp_path, "m.fzn", "-s", "-r", "-5", "--strategy", "eager")
    assert "%%%mzn-stat: objective=7\n" in run.stdout
    assert run.stdout.endswith("x = 7\n\nOptimal: objective 7, gap 0.0%\n")


def test_every_solution_is_printed_on_request_and_data_may_follow_a_flag(tmp_path):
    (tmp_path / "m.mzn").write_text("enum Room; var Room: room; constraint room != min(Room);")
    (tmp_path / "d.dzn").write_text("Room = {Bay, Hall, Ward};")
    solutions, status = solve(tmp_path, "m.mzn", "-a", "d.dzn").stdout.split("\n\n")
    assert sorted(solutions.split("\n----------\n")) == ["room = Hall", "room = Ward"]
    assert status == "Solved: all 2 solutions\n"


def test_booleans_that_choose_a_member_show_it_and_lists_stand_beside_their_grid(tmp_path):
    model = """
        enum Nurse = {Bo, 'Ann B'}; enum Day = {Mon, Tue, Wed}; enum Shift = {Late, Early};
        array [Nurse, Day, Shift] of var bool: x;
        array [Day] of var 7..7: short;
        array [Nurse] of var 8..8: hours;
        constraint forall (n in Nurse, d in Day, s in Shift) (
          x[n, d, s] = (d != Tue /\\ s = if n = Bo then Late else Early endif));
    """
    (tmp_path / "m.mzn").write_text(model)
    lines = solve(tmp_path, "m.mzn", "-o", "out.dzn").stdout.splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "x Mon Tue Wed # Late # Early # <> hours",
        "Bo Late <> Late 2 0 1 8",
        "Ann B Early <> Early 0 2 1 8",
        *("# Late 1 0 1", "# Early 1 0 1", "# <> 0 2 0", "short 7 7 7", "", "Solved"),
    ]
    assert solve(tmp_path, "m.mzn", "out.dzn").returncode == 0


XCSP = """<instance format="XCSP3" type="COP"><variables>
  <array id="x" size="[2][2]"><domain for="x[0][] x[1][1]"> 1..4 </domain></array>
  <var id="c" type="symbolic"> red green </var>
</variables><constraints>
  <allDifferent> x[0][0] x[0][1] x[1][1] </allDifferent>
  <intension> ne(c,red) </intension>
</constraints><objectives combination="lexico">{}</objectives></instance>"""


def test_xcsp_is_optimised_and_shown_in_its_own_names(tmp_path):
    goal = '<maximize type="sum"><list> x[0][] x[1][1] </list><coeffs> 3 1 2 </coeffs></maximize>'
    (tmp_path / "m.xml").write_text(XCSP.format(goal))
    run = solve(tmp_path, "m.xml", "-o", "m.json", "-o", "m.dzn")
    assert run.stdout.endswith("c = green\n\nOptimal: objective 20, gap 0.0%\n"), run.stderr
    data = json.loads((tmp_path / "m.json").read_text())
    assert data == {"x": [[4, 2], [None, 3]], "c": {"e": "green"}}
    assert "x = array2d(0..1, 0..1, [4, 2, <>, 3]);" in (tmp_path / "m.dzn").read_text()


def test_each_of_several_xcsp_objectives_is_shown(tmp_path):
    goals = "<minimize> x[1][1] </minimize><maximize> sub(x[0][0],x[0][1]) </maximize>"
    (tmp_path / "m.xml").write_text(XCSP.format(goals))
    assert "objective 1 = 1\nobjective 2 = 2\n" in solve(tmp_path, "m.xml").stdout
    (tmp_path / "m.xml").write_text(XCSP.format("<minimize> y </minimize>"))
    run = solve(tmp_path, "m.xml")
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr.startswith("mddsat: m.xml:7: ")


def test_an_explanation_names_the_lines_of_the_model(tmp_path):
    model = "var 1..3: x;\nvar 1..3: y;\nconstraint x + y >= 5;\nconstraint x + 2 * y <= 6;\n"
    (tmp_path / "m.mzn").write_text(model)
    run = solve(tmp_path, "m.mzn", "--explain")
    assert run.returncode == 1
    assert "m.mzn:3" in run.stdout
    assert "m.mzn:4" in run.stdout


@pytest.mark.parametrize(
    ("model", "words", "code", "message"),
    [
        ("var 1..2: x;\nconstraint y;", [], 1, "m.mzn:2"),
        ("var 0.0..1.0: x;", [], 1, "`x` is a float variable"),
        ("", ["-o", "roster.pdf"], 2, "`roster.pdf` must end in"),
        ("", ["-o", "absent/out.csv"], 1, "a folder that exists"),
        ("", ["old.dzn"], 1, "old.dzn: this is an input too"),
        ("", ["-t", "soon"], 2, "`-t` takes an integer"),
    ],
)
def test_a_failure_is_named_and_loses_no_file(tmp_path, model, words, code, message):
    (tmp_path / "m.mzn").write_text(model)
    (tmp_path / "old.dzn").write_text("% kept")
    run = solve(tmp_path, "m.mzn", *words, "-o", "old.dzn")
    assert (run.returncode, run.stdout) == (code, "")
    assert message in run.stderr
    assert (tmp_path / "old.dzn").read_text() == "% kept"


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(tmp_path):
    (tmp_path / "ruler.mzn").write_text(RULER)
    with Terminal([*COMMAND, "ruler.mzn", "-t", "60000", "-o", "best.json"], tmp_path) as screen:
        screen.wait_for(" s, objective ")
        screen.press_ctrl_c()
    assert screen.exit_code == 0
    marks = json.loads((tmp_path / "best.json").read_text())["mark"]
    assert len({b - a for a in marks for b in marks if a < b}) == 16 * 15 // 2
    assert f"not proved optimal: objective {marks[-1]}" in screen.lines()[-1]
    assert "searching" not in "".join(screen.lines())


def test_a_wide_table_is_continued_and_control_characters_are_spelt_out():
    arrays = read_assignments("x = [| 'a\x1b': 10, 20, 30 |];")
    assert terminal.text(Result("", arrays, [Point(0)], False), 12).split("\n\n") == [
        "x     1  2\na\\x1b 10 20\nTotal 10 20",
        "x     3\na\\x1b 30\nTotal 30",
        "x     Total\na\\x1b 60\nTotal",
        "Solved",
    ]


def test_a_wide_table_is_shortened_with_a_key():
    arrays = read_assignments("x = [| 'Mo 1': 'Tu 2': 'We 3': 'Th 4': | Late, Long, Off, Off |];")
    assert terminal.text(Result("", arrays, [Point(0)], False), 35).splitlines() == [
        "       Mo Tu We Th #  #  #",
        "x      1  2  3  4  La Lo .",
        "1      La Lo .  .  1  1  2",
        *("# Late 1  0  0  0", "# Long 0  1  0  0", "# Off  0  0  1  1"),
        *("", "La Late   Lo Long   . Off", "", "Solved"),
    ]


class Tables(HTMLParser):
    """The text of a page's tables, cell by cell, with the initial that a cell has on paper."""

    def __init__(self, data):
        super().__init__()
        self.tables, self.initials, self._cell = [], set(), None
        self.feed(page.page(Result("", read_assignments(data), [Point(0)], False)))

    def handle_starttag(self, tag, attributes):
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("th", "td"):
            self._cell = ""
            self.initials.add(dict(attributes).get("data-initial"))

    def handle_data(self, text):
        if self._cell is not None:
            self._cell += text

    def handle_endtag(self, tag):
        if tag in ("th", "td"):
            self.tables[-1][-1].append(self._cell)
            self._cell = None


def test_a_year_is_continued_on_the_page_and_loses_no_day():
    days = [("'\"Late'", "Night", "Off", "Off")[day % 4] for day in range(365)]
    read = Tables(f"x = [| Ann: {', '.join(days)} |];")
    assert all(30 < len(table[0]) < 50 and table[1][0] == "Ann" for table in read.tables)
    cells = [cell for table in read.tables for cell in table[1][1:]]
    assert cells == [*(day.strip("'") for day in days), "92", "91", "182"]
    assert read.initials == {None, '"', "N", "\N{MIDDLE DOT}"}


@pytest.mark.parametrize(
    ("cells", "shown"),
    [
        ("true, false, true", ["\N{CHECK MARK}", "\N{MIDDLE DOT}", "\N{CHECK MARK}", "2"]),
        ("{Ann, Bo}, {}, 2..4", ["Ann, Bo", "", "2..4", "5"]),
        ("0.1, <>, 0.2", ["0.1", "\N{EN DASH}", "0.2", "0.3"]),
    ],
)
def test_each_kind_of_cell_has_its_text_and_total(cells, shown):
    [table] = Tables(f"x = [| {cells} |];").tables
    assert table[1] == ["1", *shown]


def test_many_members_are_counted_in_a_table_of_their_own():
    names = list("ABCDEFGHIJKLM")
    _, tally = Tables(f"who = [| {', '.join(names)}, A |];").tables
    assert tally == [["", "# in who"], ["A", "2"], *([name, "1"] for name in names[1:])]


def test_an_empty_array_has_an_empty_table():
    assert Tables("x = [| |]; y = [];").tables == [[["", "y"]]]
