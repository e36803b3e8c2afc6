"""Names in XCSP are read in the code page that the file really has."""

import pytest

from knowledge_compiler import compile_files


@pytest.mark.parametrize(
    ("name", "declared", "used"),
    [
        ("\u0436\u0443\u043a", "windows-1251", "cp1251"),
        ("\u8272", "Shift_JIS", "shift_jis"),
        ("\u8272", "ISO-8859-1", "utf-8"),
        ("caf\xe9", "UTF-8", "cp1252"),
        ("caf\xe9", "UTF-16", "cp1252"),
        ("caf\xe9", "unheard-of", "cp1252"),
    ],
)
def test_a_declared_code_page_counts_only_where_it_fits(name, declared, used, tmp_path):
    body = f'<instance><variables><var id="{name}">1..3</var></variables></instance>'
    (tmp_path / "a.xml").write_text(f'<?xml version="1.0" encoding="{declared}"?>{body}', used)
    assert compile_files(tmp_path / "a.xml").variables == (name,)
