"""MiniZinc's files as MiniZinc can read them: unpacked, in UTF-8, and with no byte-order mark."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from decision_diagrams.text_files import read_text

SUFFIXES = (".mzn", ".dzn", ".json")

_PACKED_SUFFIXES = (".gz", ".xz", ".lzma", ".bz2")
_INCLUDE = re.compile(rb'include\s*"([^"\n]+)"')


def plain_name(path: Path) -> Path:
    """The name without the suffix of a compressor, and with its own suffix in lower case."""
    name = Path(path.stem if path.suffix.lower() in _PACKED_SUFFIXES else path.name)
    return Path(name.stem + name.suffix.lower())


def readable(
    paths: Sequence[Path], folder: Path, edit: Callable[[str, str], str] | None = None
) -> list[Path]:
    """The files, or copies if MiniZinc could not read one of them or of those that they include.

    A copy lies at the whole path of its original below the folder, so includes find their way, and
    taking the folder out of a message gives the user's own path. Raises `FileError`.
    `edit` makes the text of a copy from the text and the path of a file that is not data.
    """
    named = {path: Path(os.path.realpath(path)).parent / plain_name(path) for path in paths}
    contents: dict[Path, bytes] = {}
    is_readable = all(path.name == place.name for path, place in named.items())
    pending = list(named.items())
    for path, place in pending:
        if place not in contents:
            text = read_text(path)
            if edit is not None and place.suffix not in (".dzn", ".json"):
                text = edit(text, str(path))
            content = contents[place] = text.encode()
            is_readable = is_readable and path.is_file() and content == path.read_bytes()
            pending += ((included, included) for included in _includes(content, place.parent))
    if is_readable:
        return [path.absolute() for path in paths]
    for place, content in contents.items():
        copy = _below(folder, place)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
    return [_below(folder, named[path]) for path in paths]


def _includes(content: bytes, folder: Path) -> Iterator[Path]:
    """Those that are the user's own. The library's are not beside the model."""
    for name in _INCLUDE.findall(content):
        path = os.path.normpath(folder / name.decode())
        if os.path.isfile(path):
            yield Path(path)


def _below(folder: Path, path: Path) -> Path:
    return folder / path.relative_to(path.anchor)
