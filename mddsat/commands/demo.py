"""Write an example of a hospital ward into a folder, and solve it."""

import argparse
import shlex
from itertools import count
from pathlib import Path

from mddsat.commands import CommandError, solve

_SOLVED = ("ward.mzn", "ward.dzn")
_FILES = (*_SOLVED, "ward.py", "repair.mzn", "published.dzn", "sick_call.dzn")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = "where to write; no file in it is replaced (default: %(default)s)"
    parser.add_argument(
        "folder", nargs="?", type=Path, default="mddsat-demo", metavar="FOLDER", help=where
    )


def run(arguments: argparse.Namespace) -> int:
    from mddsat.registration import shipped_folder

    folder: Path = arguments.folder
    examples = shipped_folder("examples", _SOLVED[0])
    _write(folder, {name: (examples / name).read_bytes() for name in _FILES})
    pages = (folder / f"roster{f'-{n}' * (n > 1)}.html" for n in count(1))
    page = next(page for page in pages if not _is_taken(page))
    paths = [folder / name for name in _SOLVED]
    command = shlex.join(["mddsat", "solve", *map(str, paths), "-o", str(page)])
    print(f"$ {command}\n", flush=True)
    code = solve.solve_and_show(paths, [], [page])
    print(f"\nOpen {page} in a browser to print it. After a change, run the command above.")
    return code


def _write(folder: Path, contents: dict[str, bytes]) -> None:
    """Nothing is written if a file of one of these names has other content."""
    from decision_diagrams.text_files import FileError
    from knowledge_compiler.mddg_file import write_atomically

    if _is_taken(folder) and not folder.is_dir():
        raise CommandError(f"{folder}: this is not a folder; name another.")
    wanted = {folder / name: content for name, content in contents.items()}
    for path in filter(_is_taken, wanted):
        if not path.is_file() or path.read_bytes() != wanted[path]:
            cure = "Name another folder, or solve your own version with `mddsat solve`"
            raise CommandError(f"{path}: this differs from the example, and is kept. {cure}.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in wanted.items():
            if not path.exists():
                write_atomically(path, content)
    except FileError as error:
        raise CommandError(str(error)) from None
    except OSError as error:
        raise CommandError(f"{folder}: this folder cannot be made ({error.strerror}).") from None


def _is_taken(path: Path) -> bool:
    return path.is_symlink() or path.exists()
