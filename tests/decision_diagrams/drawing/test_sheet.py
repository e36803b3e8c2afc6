import random
import subprocess
from itertools import combinations

import pytest

from decision_diagrams import ValueSet, from_dfa, from_edges, from_table, universal
from decision_diagrams.drawing import sheet
from decision_diagrams.drawing.figures import Layer, Use, figures_of
from decision_diagrams.text_files import FileError
from tests.decision_diagrams.oracles import random_diagram, random_domains
from tests.pictures import all_texts, baseline, frames, integers, members, panels

BIT = ValueSet([0, 1])
AWKWARD = [
    'say "hi"',
    "back\\slash\\",
    "\\N \\G \\E \\T \\H \\L \\l \\n \\\\",
    "<b>bold</b>",
    "<>",
    "a & b &amp; &lt; &#65;",
    "]]> --> <!--",
    "it's {a|b}; //",
    "Früh 夜勤 😴",
]


@pytest.fixture
def draw(tmp_path):
    def drawn(uses, name="a.svg", title="", max_edges=None):
        path = tmp_path / name
        path.write_bytes(sheet.picture(figures_of(uses), path, title, max_edges))
        return path

    return drawn


def use_of(mdd, value_names=()):
    return Use(mdd, [Layer(f"x[{i}]", value_names) for i in range(mdd.arity)], "rule")


def at_most(ones, length):
    moves = [to for state in range(1, ones + 2) for to in (state, (state + 1) % (ones + 2))]
    return from_dfa(moves, 1, range(1, ones + 2), [BIT] * length, symbols=range(2))


@pytest.mark.parametrize("names", [(), tuple(enumerate("abcde", -1))], ids=["numbers", "names"])
def test_the_paths_of_a_picture_spell_the_words_of_its_diagram(draw, names):
    rng = random.Random(1)
    cases = [random_diagram(rng, random_domains(rng, rng.randint(1, 4))) for _ in range(60)]
    cases = [(mdd, pairs) for mdd, pairs in cases if pairs and not (names and mdd.has_costs)]
    assert len(cases) > 10
    drawn = panels(draw([use_of(mdd, names) for mdd, _ in cases]))
    for (mdd, pairs), panel in zip(cases, drawn, strict=True):
        assert panel.layers == [f"x[{i}]" for i in range(mdd.arity)]
        words = {tuple(dict(names).get(v, v) for v in word) for word, _ in pairs}
        assert panel.words(members(*"abcde") if names else integers) == words


def test_costs_stand_on_their_edges(draw):
    mdd = from_edges([1], [1, 1], [ValueSet([0]), ValueSet([1])], [0, 0], [BIT], costs=[-2, 5])
    [panel] = panels(draw([use_of(mdd)]))
    assert sorted(text for *_, text in panel.edges) == ["0 (-2)", "1 (+5)"]


def test_a_large_diagram_is_its_width_per_layer(draw):
    mdd = at_most(3, 8)
    [panel] = panels(draw([use_of(mdd)], max_edges=mdd.edge_count - 1))
    # The ones that are left to spend, as far as the remaining layers tell them apart.
    widths = [len({min(3 - used, 8 - i) for used in range(min(i, 3) + 1)}) for i in range(8)]
    assert panel.chart[1:] == [*map(str, widths), "x[0]", "x[7]"]
    assert "at most 4, at x[3]" in panel.chart[0]
    assert not panel.edges
    assert len(panels(draw([use_of(mdd)], max_edges=mdd.edge_count))[0].edges) == mdd.edge_count


def test_by_default_a_diagram_is_a_chart_if_it_or_its_sheet_would_be_crowded(draw):
    def is_chart(*diagrams):
        return [bool(panel.chart) for panel in panels(draw(map(use_of, diagrams)))]

    def equal(values):
        return from_table([v // 2 for v in range(2 * values)], [ValueSet(range(values))] * 2)

    assert is_chart(equal(24), equal(25), at_most(7, 30), at_most(0, 41)) == [False, *[True] * 3]
    assert is_chart(at_most(3, 30)) == [False]
    assert is_chart(at_most(3, 30), *(equal(1) for _ in range(20)))[:2] == [True, False]


def test_panels_do_not_overlap_and_names_stand_beside_their_layers(draw):
    sizes = [(1, 12), (6, 20), (2, 3), (1, 2), (5, 30), (4, 40), (2, 9), (7, 16), (5, 50)]
    path = draw([use_of(at_most(*size)) for size in sizes], max_edges=50)
    for name in ("d1", "d3", "d4", "d7"):
        assert baseline(path, f"{name}r0") == baseline(path, f"{name}e0")
    boxes = frames(path)
    assert len(boxes) == len(sizes)
    for a, b in combinations(boxes.values(), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_a_long_diagram_has_a_bar_for_several_layers(draw):
    path = draw([use_of(at_most(2, 5000))])
    assert "at most 3, at x[2]. A bar is the widest of 36 layers" in panels(path)[0].chart[0]
    assert path.stat().st_size < 50_000


def test_diagrams_without_a_word_or_a_layer(draw):
    nothing, no_layers = panels(draw([use_of(from_table([], [BIT])), use_of(universal([]))]))
    assert nothing.caption[-1] == "accepts nothing"
    assert no_layers.caption[-1] == "0 layers, 1 node, 0 edges"


def test_a_diagram_is_shared_only_where_its_values_have_the_same_names(draw):
    mdd, names = universal([ValueSet([1])]), ((1, "Red"),)
    drawn = panels(draw([use_of(mdd), use_of(mdd, names), use_of(mdd)]))
    shown = [(panel.caption[0], panel.edges[0][2]) for panel in drawn]
    assert shown == [("rule, used 2 times", "1"), ("rule", "Red")]


def test_the_title_says_when_diagrams_are_left_out(draw, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_FIGURES", 2)
    path = draw([use_of(universal([BIT])) for _ in range(3)], title="a.mzn")
    assert len(panels(path)) == 2
    assert "a.mzn (the first 2 of 3 diagrams)" in all_texts(path)


def test_names_stay_text_in_svg_and_in_dot(draw, tmp_path):
    uses = [
        Use(universal([ValueSet([1])] * length), [Layer(name, ((1, name),))] * length, name)
        for name in AWKWARD
        for length in (1, 2)
    ]
    rendered = tmp_path / "rendered.svg"
    source = draw(uses, "a.dot", " ".join(AWKWARD), max_edges=1)
    subprocess.run(["dot", "-Tsvg", "-o", rendered, source], check=True, capture_output=True)
    for path in (rendered, draw(uses, "a.svg", " ".join(AWKWARD), max_edges=1)):
        assert " ".join(AWKWARD) in all_texts(path)
        drawn = panels(path)
        for name, small, large in zip(AWKWARD, drawn[::2], drawn[1::2], strict=True):
            assert small.caption[:2] == [name, name]
            assert (small.layers, small.edges) == ([name], [(0, 1, name)])
            assert large.chart[-2:] == [name, name]


def test_characters_that_xml_lacks_appear_as_escapes(draw):
    [panel] = panels(draw([Use(universal([BIT]), [Layer("a\x00b\n\udcff")], "rule")]))
    assert panel.layers == ["a\\x00b\\n\\udcff"]


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_suffix_chooses_the_format(draw, name, start):
    assert draw([use_of(universal([BIT]))], name).read_bytes().startswith(start)


def test_only_a_dot_file_needs_no_dot(draw, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert draw([use_of(universal([BIT]))], "a.dot").read_text().startswith("digraph")
    with pytest.raises(FileError, match=r"a\.svg: .*`dot`, which is not on PATH\. Install"):
        draw([use_of(universal([BIT]))])


def test_a_failure_of_dot_is_passed_on(draw, tmp_path, monkeypatch):
    (tmp_path / "dot").write_text("#!/bin/sh\necho 'no such plugin' >&2\nexit 1\n")
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(FileError, match="`dot` failed: no such plugin"):
        draw([use_of(universal([BIT]))])
