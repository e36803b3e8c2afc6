import pytest

from decision_diagrams import ValueSet, universal
from decision_diagrams.drawing.figures import Figure
from decision_diagrams.drawing.wording import caption_of, label_text

SHIFTS = dict(enumerate(["Early", "Late", "Night", "Off"], 1))


@pytest.mark.parametrize(
    ("values", "names", "expected"),
    [
        ([1, 2, 4, 5, 6, -3], {}, "-3, 1, 2, 4..6"),
        (range(0, 40, 2), {}, "0, 2, 4, 6, 8, 10, …, 38 (20 in all)"),
        ([1, 4], SHIFTS, "Early, Off"),
        ([1, 2, 3], SHIFTS, "not Off"),
        ([1, 2, 3, 4], SHIFTS, "any"),
        ([1, 2, 3, 4, 9], SHIFTS, "Early, Late, Night, Off, 9"),
    ],
)
def test_labels(values, names, expected):
    assert label_text(ValueSet(values), names, ValueSet(values)) == expected


def test_a_label_is_not_any_beside_values_without_names():
    assert label_text(ValueSet([1, 2]), {1: "a", 2: "b"}, ValueSet([1, 2, 3])) == "a, b"


@pytest.mark.parametrize(
    ("words", "lines", "layers"),
    [
        ("x[1,1] x[1,2]; x[2,1] x[2,2]; x[3,1] x[3,2]", "x[i,1], x[i,2] for i = 1..3", "x[i,1]"),
        ("x[1,A] x[2,A]; x[1,B] x[2,B]", "x[1,i], x[2,i] for i = A, B", "x[1,i]"),
        ("x[i,1] y[i,1]; x[j,1] y[j,1]", "x[k,1], y[k,1] for k = i, j", "x[k,1]"),
        ("x[1] x[2]; x[2] x[3]", "x[1], x[2]; x[2], x[3]", "x[1]"),
        (
            "x[1,1] x[1,2]; x[1,1] x[2,1]; x[2,1] x[2,2]; x[1,2] x[2,2]; x[3,2] x[3,1]",
            "x[i,1], x[i,2] for i = 1, 2; x[1,i], x[2,i] for i = 1, 2; x[3,2], x[3,1]",
            "x[i,1]",
        ),
        ("x[1] y; x[2] y", "x[i], y for i = 1, 2", "x[i]"),
        ("x[1] y[1]; x[2] y[1]", None, "x[1]"),
        ("a b; c b; a b", "a, b; c, b", "a"),
        ("a; b; c; d; e; f", "a; b; c; d; and 2 more", "a"),
        ("a b c d e", "a … e", "a"),
    ],
)
def test_captions_say_who_uses_a_diagram(words, lines, layers):
    named = [word.split() for word in words.split("; ")]
    caption = caption_of(Figure(universal([ValueSet([1])] * len(named[0])), [], ["table"], named))
    assert "; ".join(caption.lines[:-1]) == (lines or "; ".join(map(", ".join, named)))
    assert caption.layers[0] == layers
