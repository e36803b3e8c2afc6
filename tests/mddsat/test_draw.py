"""`mddsat draw`, with its pictures read back."""

from itertools import pairwise, product
from pathlib import Path

import pytest

from decision_diagrams.drawing import sheet
from mddsat.command import main
from tests.pictures import all_texts, integers, members, panels

SHIFTS = ("Day", "Night", "Off")
# The output item names no variable.
ROSTER = """
    include "regular.mzn"; include "sliding_sum.mzn";
    enum Nurse = {Ann, Bo}; enum Shift = {Day, Night, Off};
    array [Nurse, 1..5] of var Shift: x;
    constraint forall (n in Nurse) (
      regular(x[n, ..], 2, 3, [| 1, 2, 1 | 0, 2, 1 |], 1, 1..2) /\\
      sliding_sum(0, 2, 3, [x[n, d] != Off | d in 1..5]));
    output ["done"];
"""
TABLES = (
    "var 1..3: u; var 1..3: v; var 1..3: p; var 1..3: q; var bool: b :: output_var;"
    "array [1..2] of var int: a :: output_array([1..2]) = [u, v];"
    "constraint mddsat_table_int(a, [1, 2, 2, 3]);"
    "constraint mddsat_table_int_reif([p, 2, q], [1, 2, 3, 3, 2, 1], b);"
    "solve satisfy;"
)


@pytest.fixture
def draw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def drawn(name, text, *flags):
        Path(name).write_text(text, encoding="utf-8")
        assert main(["draw", name, "-o", "out.svg", *flags]) == 0
        assert not list(tmp_path.glob("*.paths"))
        return panels("out.svg")

    return drawn


def rests_after_nights(word):
    return ("Night", "Day") not in pairwise(word)


def rests_in_three_days(word, rest="Off"):
    return all(rest in word[start : start + 3] for start in range(3))


def test_a_shared_diagram_is_drawn_once_under_the_names_of_the_model(draw, capsys):
    regular, sliding = sorted(draw("roster.mzn", ROSTER))
    assert capsys.readouterr() == ("Wrote 2 diagrams of 4 constraints to out.svg\n", "")
    assert regular.caption[:2] == [
        "roster.mzn:6 (regular), used 2 times",
        "x[i,1] … x[i,5] for i = Ann, Bo",
    ]
    assert regular.layers == [f"x[i,{day}]" for day in range(1, 6)]
    words = set(filter(rests_after_nights, product(SHIFTS, repeat=5)))
    assert regular.words(members(*SHIFTS)) == words
    assert sliding.layers == [f"x[i,{day}] ≠ Off" for day in range(1, 6)]
    truths = product(("false", "true"), repeat=5)
    words = {word for word in truths if rests_in_three_days(word, "false")}
    assert sliding.words(members("false", "true")) == words


def test_rows_that_differ_in_their_domains_show_their_named_rule_once(draw):
    model = ROSTER.replace("constraint forall", 'constraint :: "rest" forall')
    model += "constraint x[Ann, 1] = Off /\\ x[Bo, 3] = Off /\\ x[Bo, 5] != Night;"
    regular, sliding = sorted(draw("roster.mzn", model))
    assert regular.caption[:3] == [
        "rest (regular), used 2 times",
        "x[i,1] … x[i,5] for i = Ann, Bo",
        "without the fixed cells and domains of single rows",
    ]
    words = set(filter(rests_after_nights, product(SHIFTS, repeat=5)))
    assert regular.words(members(*SHIFTS)) == words
    assert sliding.caption[0] == "rest (sliding_sum), used 2 times"
    truths = product(("false", "true"), repeat=5)
    expected = {word for word in truths if rests_in_three_days(word, "false")}
    assert sliding.words(members("false", "true")) == expected
    own, _ = sorted(draw("roster.mzn", model, "--only", "x[Ann,*]"))
    assert own.words(members(*SHIFTS)) == {word for word in words if word[0] == "Off"}


def test_merging_leaves_one_diagram_for_a_row(draw):
    [merged] = draw("roster.mzn", ROSTER, "--merge", "--only", "x[Bo, *]")
    assert merged.caption[:2] == ["merged rules", "x[Bo,1] … x[Bo,5]"]
    assert merged.caption[2] == "from roster.mzn:6, roster.mzn:7"
    words = filter(rests_in_three_days, filter(rests_after_nights, product(SHIFTS, repeat=5)))
    assert merged.words(members(*SHIFTS)) == set(words)


def test_fixed_cells_and_quoted_names_keep_their_names(draw):
    names = ("<b>Früh</b> & co", 'say "no"', "夜 勤")
    [panel] = draw(
        "a&b.mzn",
        f"""
        include "regular.mzn";
        enum Shift = {{{", ".join(f"'{name}'" for name in names)}}};
        array [1..4, 1..2] of var Shift: 'x<y';
        constraint 'x<y'[1, 2] = '{names[2]}' /\\ 'x<y'[1, 1] = '{names[2]}';
        constraint regular('x<y'[.., 2], 3, 3, [| 1, 2, 3 | 0, 2, 3 | 1, 0, 3 |], 1, 1..3);
        """,
    )
    assert panel.layers == [f"x<y[{row},2]" for row in range(1, 5)]
    forbidden = {(names[1], names[0]), (names[2], names[1])}
    words = {word for word in product(names, repeat=4) if not forbidden & set(pairwise(word))}
    assert panel.words(members(*names)) == {word for word in words if word[0] == names[2]}
    assert "a&b.mzn" in all_texts("out.svg")


def test_flatzinc_with_a_reified_table_and_a_constant(draw):
    plain, reified = draw("a.fzn", TABLES)
    assert (plain.caption[:2], plain.words(integers)) == (
        ["line 1 (table)", "a[1], a[2]"],
        {(1, 2), (2, 3)},
    )
    assert (reified.caption[0], reified.layers) == (
        "line 1 (reified table)",
        ["b", "p", "(fixed)", "q"],
    )
    words = reified.words(lambda layer, text: integers(layer, text) if layer else [text])
    pairs = product((1, 2, 3), repeat=2)
    assert words == {(str({p, q} == {1, 3}).lower(), p, 2, q) for p, q in pairs}


@pytest.mark.parametrize(
    ("truth", "title", "words"),
    [("true", "table", {(1, 2)}), ("false", "negated table", {(1, 1), (2, 1), (2, 2)})],
)
def test_a_table_of_known_truth_says_which_words_it_shows(draw, truth, title, words):
    table = f"constraint mddsat_table_int_reif([p, q], [1, 2], {truth});"
    [panel] = draw("a.fzn", f"var 1..2: p; var 1..2: q; {table} solve satisfy;")
    assert (panel.caption[0], panel.words(integers)) == (f"line 1 ({title})", words)


def test_a_boolean_is_not_mistaken_for_its_opposite(draw):
    [panel] = draw(
        "a.fzn",
        "var bool: hidden; var bool: b :: output_var; var 1..4: x :: output_var; var bool: c;"
        "var bool: other :: output_var; var bool: opposite;"
        "constraint bool_not(hidden, b); constraint bool_not(other, opposite);"
        "constraint int_le_reif(x, 2, c);"
        "constraint mddsat_table_bool([hidden, opposite, c], [true, true, false]); solve satisfy;",
    )
    assert panel.layers in (
        [first, second, "x in {1, 2}"]
        for first in ("not b", "b = false")
        for second in ("not other", "other = false")
    )
    assert panel.words(members("false", "true")) == {("true", "true", "false")}


def test_xcsp(draw):
    [panel] = draw(
        "a.xml",
        '<instance><variables><array id="x" size="[2]"> 0..2 </array></variables><constraints>'
        "<extension><list> x[] </list><supports> (0,1)(2,2) </supports></extension>"
        "</constraints></instance>",
    )
    assert (panel.layers, panel.words(integers)) == (["x[0]", "x[1]"], {(0, 1), (2, 2)})


@pytest.mark.parametrize(
    ("flags", "titles"),
    [
        ("--only a", ["table"]),
        ("--only a[2]", ["table"]),
        ("--only q", ["reified table"]),
        ("--only b --only a[*]", ["table", "reified table"]),
    ],
)
def test_only_chooses_constraints_by_their_variables(draw, flags, titles):
    drawn = draw("a.fzn", TABLES, *flags.split())
    assert [panel.caption[0] for panel in drawn] == [f"line 1 ({title})" for title in titles]


def test_max_edges_and_too_many_diagrams(draw, monkeypatch, capsys):
    monkeypatch.setattr(sheet, "MOST_FIGURES", 1)
    [panel] = draw("a.fzn", TABLES, "--max-edges", "0")
    assert panel.chart[1:] == ["1", "2", "a[1]", "a[2]"]
    assert "only the first 1 of 2 diagrams are drawn" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (TABLES, "-o out.gif", "out.gif: the name of a picture must end in .svg"),
        (TABLES, "-o absent/out.svg", "must be a file in a folder that exists"),
        (TABLES, "-o out.svg --only z", "no diagram reads a variable `z`; the first reads `a[1]`"),
        ("var 1..3: x;\nsolve satisfy;", "-o out.svg", "a.fzn: there is no diagram to draw"),
        (TABLES.replace("[1, 2, 2, 3]", "[7, 7]"), "-o out.svg", "fails before any search"),
        ("var 1..3: x;\nconstraint what(x);\nsolve satisfy;", "-o out.svg", "a.fzn:2: "),
        ("nnf 1 0 1\nL 1\n", "-o out.svg", "this is compiled already"),
    ],
)
def test_a_fault_is_one_line_and_spares_an_older_picture(
    tmp_path, monkeypatch, capsys, text, flags, message
):
    monkeypatch.chdir(tmp_path)
    Path("a.fzn").write_text(text)
    Path("out.svg").write_text("older")
    assert main(["draw", "a.fzn", *flags.split()]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.fzn", "out.svg"]
    assert Path("out.svg").read_text() == "older"


def test_a_missing_dot_is_reported_before_the_model_is_read(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["draw", str(tmp_path / "absent.mzn"), "-o", str(tmp_path / "out.png")]) == 1
    assert "Install Graphviz" in capsys.readouterr().err
