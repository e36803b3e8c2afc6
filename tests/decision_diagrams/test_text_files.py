import bz2
import gzip
import lzma
import pickle

import pytest

from decision_diagrams import text_files
from decision_diagrams.text_files import FileError, read_text

TEXT = "c café\np cnf 0 0\n"
COMPRESSORS = {
    "plain": bytes,
    "gzip": gzip.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE, preset=0),
    "bzip2": bz2.compress,
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(data, **options):
        (tmp_path / "file").write_bytes(data)
        return read_text(tmp_path / "file", **options)

    return write_and_read


@pytest.mark.parametrize("packing", COMPRESSORS)
def test_every_way_to_save_a_text_gives_that_text(read, packing):
    marked = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
    for text in (TEXT, TEXT.replace("\n", "\r\n") + "\x1a", TEXT.replace("\n", "\r")):
        for data in [
            *(text.encode(name) for name in ["cp1252", *marked[:3]]),
            *(("\ufeff" + text).encode(name) for name in marked),
        ]:
            assert read(COMPRESSORS[packing](data)) == TEXT


def test_another_code_page_can_be_named(read):
    assert read("c жук".encode("cp1251"), code_page="cp1251") == "c жук"


@pytest.mark.parametrize("packing", COMPRESSORS)
@pytest.mark.parametrize("unmeasured", [1000, 10_000])
def test_the_limit_holds_after_decompression(read, packing, unmeasured, monkeypatch):
    monkeypatch.setattr(text_files, "_CHUNK", 300)
    monkeypatch.setattr(text_files, "_UNMEASURED_BYTES", unmeasured)
    text = "".join(f"{number:4}\n" for number in range(1000))
    data = COMPRESSORS[packing](text.encode())
    assert read(data, max_bytes=5000) == text
    with pytest.raises(FileError, match=r":1000: .* larger than the limit, 4,999 bytes"):
        read(data, max_bytes=4999)


@pytest.mark.parametrize("packing", list(COMPRESSORS)[1:])
def test_damaged_data_is_refused(read, packing):
    data = COMPRESSORS[packing](TEXT.encode() * 50)
    for damaged in (data[: len(data) // 2], data[:14] + b"\xff" * 30):
        with pytest.raises(FileError, match="damaged or cut short"):
            read(damaged)


def test_an_archive_is_named(read):
    with pytest.raises(FileError, match="a zip archive; unpack it first"):
        read(b"PK\x03\x04rest")


def test_an_unreadable_path_is_named_even_across_processes(tmp_path):
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(FileError) as caught:
            read_text(path)
        assert str(pickle.loads(pickle.dumps(caught.value))).startswith(f"{path}: cannot read")
