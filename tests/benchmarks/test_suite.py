"""Reading and filtering a suite."""

import pytest

from benchmarks.errors import BenchmarkError
from benchmarks.suite import read_suite, select_instances


def read(folder, *rows):
    path = folder / "suite.tsv"
    path.write_text("\n".join(["name goal answer quick files", *rows]).replace(" ", "\t"))
    return read_suite(path)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a/2 satisfy SAT yes", "expected 5"),
        ("a/2 guess SAT yes any.mzn", "the goal `guess`"),
        ("a/2 satisfy 3 yes any.mzn", "`3` is not an answer"),
        ("a/2 minimize 5..4 yes any.mzn", "is empty"),
        ("a/2 satisfy SAT maybe any.mzn", "`maybe`"),
        ("a/2 satisfy SAT yes lost.mzn", "lost.mzn does not exist"),
        ("a/1 satisfy SAT yes any.mzn", "listed twice"),
    ],
)
def test_a_bad_row_is_named_by_line(models, row, cause):
    with pytest.raises(BenchmarkError, match=f"suite.tsv:3: .*{cause}"):
        read(models, "a/1 satisfy SAT yes any.mzn", row)


def test_filters_combine(models):
    marks = {"a/1": "yes", "a/2": "no", "ab/1": "yes"}
    suite = read(models, *(f"{name} count ? {quick} any.mzn" for name, quick in marks.items()))

    def names(quick=False, families=(), patterns=()):
        chosen = select_instances(suite, quick=quick, families=families, patterns=patterns)
        return [instance.name for instance in chosen]

    assert names(quick=True) == ["a/1", "ab/1"]
    assert names(families=["a"]) == ["a/1", "a/2"]
    assert names(families=["a"], patterns=["*/1"]) == ["a/1"]
    with pytest.raises(BenchmarkError, match="no family `b`"):
        names(families=["a", "b"])
    with pytest.raises(BenchmarkError, match="no instance matches `a/3`"):
        names(patterns=["a/1", "a/3"])
