"""The one way from a user's file to text, and the one error for a fault in such a file.

It lies in the lowest package so that every reader can use it. It imports a decompressor only for
a file that needs one, since start-up time counts.
"""

import codecs
import io
import os

__all__ = ["FileError", "read_text"]

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**30
_CHUNK = 2**20
_UNMEASURED_BYTES = 2**25
_SHOWN_LENGTH = 60

# The mark of UTF-32 LE starts with that of UTF-16 LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ARCHIVES = ((b"PK\x03\x04", "zip"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"7z\xbc\xaf", "7z"))


class FileError(ValueError):
    """A file cannot be read, or is malformed. `line` counts from 1, and is 0 for the whole file.

    >>> print(FileError("a.cnf", 3, "`x` is not a literal."))
    a.cnf:3: `x` is not a literal.
    """

    def __init__(self, path: FilePath, line: int, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path = os.fspath(path)
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}" if self.line else self.path
        return f"{place}: {self.cause}"


def read_text(path: FilePath, *, max_bytes: int = MAX_BYTES, code_page: str = "cp1252") -> str:
    """The text of a file or pipe, with no byte-order mark, and with a line feed for each line end.

    gzip, xz, lzma and bzip2 are recognised by content, and so are UTF-8, UTF-16 and UTF-32. Any
    other text is taken to be in `code_page`. More than `max_bytes`, before or after decompression,
    raise FileError, as does any other failure.

    >>> read_text(os.devnull)
    ''
    """
    return decode(read_bytes(path, max_bytes=max_bytes), code_page=code_page)


def read_bytes(path: FilePath, *, max_bytes: int = MAX_BYTES) -> bytes:
    """The decompressed content, for a format that declares its own encoding."""
    try:
        with open(path, "rb") as file:
            data = _read_at_most(file, max_bytes, path)
    except OSError as error:
        cause = f"cannot read the file ({error.strerror}); check its path and permissions."
        raise FileError(path, 0, cause) from None
    for magic, name in _ARCHIVES:
        if data.startswith(magic):
            raise FileError(path, 0, f"this is a {name} archive; unpack it first.")
    return _decompressed(data, max_bytes, path)


def decode(data: bytes, *, code_page: str = "cp1252") -> str:
    """What `read_text` makes of the content."""
    encoding = _wide_encoding(data)
    if encoding is not None:
        return normalised(data.decode(encoding, errors="replace"))
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return normalised(data.decode())
    except UnicodeDecodeError:
        return normalised(data.decode(code_page, errors="replace"))


def normalised(text: str) -> str:
    """Without a byte-order mark, and with a line feed for each line end.

    Readers split it at line feeds only: `splitlines` would also break a comment at a form feed.
    """
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # DOS ended a text file with Ctrl-Z.
    return text.removeprefix("\ufeff").removesuffix("\x1a")


def quoted(word: str) -> str:
    """A piece of a file as a message shows it: short, and with nothing that a terminal obeys."""
    shown = word if len(word) <= _SHOWN_LENGTH else word[:_SHOWN_LENGTH] + "..."
    return f"`{shown if shown.isprintable() else ascii(shown)[1:-1]}`"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Every format starts with an ASCII character, whose zero byte gives away unmarked UTF-16.
    if len(data) > 1 and data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _read_at_most(file: io.BufferedIOBase, max_bytes: int, path: FilePath) -> bytes:
    """Large content is measured first and then read again, so that a refusal takes no memory."""
    start = file.tell() if file.seekable() else None
    chunks: list[bytes] = []
    size, line = 0, 1
    while chunk := file.read(_CHUNK):
        line += chunk.count(b"\n", 0, max_bytes - size)
        size += len(chunk)
        if size > max_bytes:
            cause = f"the content is larger than the limit, {max_bytes:,} bytes."
            raise FileError(path, line, cause)
        chunks.append(chunk)
        if size > _UNMEASURED_BYTES and start is not None:
            chunks.clear()
    if size > _UNMEASURED_BYTES and start is not None:
        file.seek(start)
        return file.read(size)
    return b"".join(chunks)


def _decompressed(data: bytes, max_bytes: int, path: FilePath) -> bytes:
    file: io.BufferedIOBase
    damage: type[Exception]
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        file, damage = gzip.GzipFile(fileobj=io.BytesIO(data)), zlib.error
    elif data.startswith((b"\xfd7zXZ\x00", b"\x5d\x00\x00")):
        import lzma

        file, damage = lzma.LZMAFile(io.BytesIO(data)), lzma.LZMAError  # noqa: SIM115
    elif data.startswith(b"BZh") and data[3:4].isdigit():
        import bz2

        file, damage = bz2.BZ2File(io.BytesIO(data)), OSError
    else:
        return data
    try:
        with file:
            return _read_at_most(file, max_bytes, path)
    except (damage, OSError, EOFError) as error:
        cause = f"the compressed data is damaged or cut short ({error}); get the file again."
        raise FileError(path, 0, cause) from None
