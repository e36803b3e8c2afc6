"""A file reads the same however it was saved."""

import gzip

import pytest

from cp_solver.errors import InputError
from fzn_backend.parser import parse, read
from tests.fzn_backend.parser.routes import SAMPLE

_TEXT = "% Z\xfcrich \u2026 caf\xe9\n" + SAMPLE.replace('"rule"', '"r\xe8gle"')


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *(("", name) for name in ("utf-8", "cp1252", "mac-roman", "utf-16-le", "utf-16-be")),
        *(("\ufeff", f"utf-{name}") for name in ("8", "16-le", "16-be", "32-le", "32-be")),
    ],
)
def test_encodings_and_line_ends(tmp_path, mark, encoding, newline):
    path = tmp_path / "model.fzn"
    path.write_bytes((mark + _TEXT).replace("\n", newline).encode(encoding))
    assert read(str(path)) == parse("\n" + SAMPLE)


def test_only_a_packed_file_has_a_limit_on_its_size(tmp_path, monkeypatch):
    plain, packed = tmp_path / "a.fzn", tmp_path / "a.fzn.gz"
    plain.write_text(SAMPLE)
    packed.write_bytes(gzip.compress(SAMPLE.encode()))
    assert read(str(packed)) == parse(SAMPLE)
    limit = SAMPLE.index("solve")
    monkeypatch.setattr("fzn_backend.parser.MAX_BYTES", limit)
    assert read(str(plain)) == parse(SAMPLE)
    with pytest.raises(InputError, match=f"the limit, {limit} bytes") as caught:
        read(str(packed))
    assert caught.value.line == SAMPLE.count("\n")


@pytest.mark.parametrize("space", ["\t", "\xa0", "  "])
def test_other_spaces(space):
    assert parse(SAMPLE.replace(" ", space)) == parse(SAMPLE)


@pytest.mark.parametrize("name", ["missing.fzn", "."])
def test_a_file_that_cannot_be_read(tmp_path, name):
    with pytest.raises(InputError, match="cannot read the file") as caught:
        read(str(tmp_path / name))
    assert caught.value.line == 0
