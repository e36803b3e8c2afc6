"""From the files that a user names, FlatZinc or MiniZinc with its data, to a parsed `Model`."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from fzn_backend.errors import InputError
from fzn_backend.model import Model
from fzn_backend.parser import read
from fzn_backend.streams import write_message

Configure = Callable[[Path], Path]
"""Writes mddsat's solver configuration into a folder, and returns the file."""

_MINIZINC_SUFFIXES = (".mzn", ".dzn", ".json")


def read_model(paths: Sequence[Path], configure: Configure) -> Model:
    """The model in one `.fzn` file, or in `.mzn` files with `.dzn` or `.json` data.

    Raises `InputError`, which `describe_fault` turns into a message.
    """
    if _is_flatzinc(paths):
        return read(str(paths[0]))
    for path in paths:
        if path.suffix not in _MINIZINC_SUFFIXES:
            cure = "give one .fzn file, or a .mzn model with its .dzn or .json data"
            raise InputError(0, f"`{path}` does not fit here; {cure}.")
    if all(path.suffix != ".mzn" for path in paths):
        raise InputError(0, "this is data only; name the .mzn model too.")
    with tempfile.TemporaryDirectory() as folder:
        return read(str(_flatten(paths, configure, Path(folder))))


def describe_fault(paths: Sequence[Path], error: InputError) -> str:
    """The place and the cause of a fault in these files, met in reading them or later."""
    if _is_flatzinc(paths):
        place = f"{paths[0]}:{error.line}" if error.line else str(paths[0])
    else:  # the line is one of a FlatZinc file that is gone
        place = str(next((path for path in paths if path.suffix == ".mzn"), paths[0]))
    return f"{place}: {error.cause}"


def _is_flatzinc(paths: Sequence[Path]) -> bool:
    return len(paths) == 1 and paths[0].suffix.lower() == ".fzn"


def _flatten(paths: Sequence[Path], configure: Configure, folder: Path) -> Path:
    minizinc = shutil.which("minizinc")
    if minizinc is None:
        raise InputError(0, "`minizinc` is not on PATH. Install it, or give a .fzn file.")
    # MiniZinc would take the library of any installed solver that has the same id.
    solver, flatzinc = configure(folder), folder / "model.fzn"
    settings = json.loads(solver.read_text(encoding="utf-8"))
    solver.write_text(json.dumps({**settings, "id": "org.mddsat.flattening"}), encoding="utf-8")
    command = [minizinc, "--solver", str(solver), "-c", "--no-output-ozn", "--fzn", str(flatzinc)]
    process = subprocess.run(
        [*command, *(str(path.absolute()) for path in paths)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        check=False,
    )
    if process.returncode != 0:
        complaint = process.stderr.strip() or f"It ended with the code {process.returncode}."
        raise InputError(0, f"MiniZinc cannot compile this model.\n{complaint}")
    if warnings := process.stderr.strip():
        write_message(warnings)
    return flatzinc
