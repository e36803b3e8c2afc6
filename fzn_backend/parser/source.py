"""From a file's bytes to lines of text."""

import codecs

from fzn_backend.errors import InputError

# The mark of UTF-32 LE starts with that of UTF-16 LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        cause = f"cannot read the file ({error.strerror}); check its path and permissions."
        raise InputError(0, cause) from None
    # Only comments and strings may leave ASCII, and neither is used, so no code page is guessed.
    return data.decode(_encoding(data), errors="replace")


def lines_of(text: str) -> list[str]:
    # `splitlines` would also break a comment at a form feed or a Unicode separator.
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removeprefix("\ufeff").split("\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A model starts with an ASCII character, whose zero byte gives away unmarked UTF-16.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
