"""From the files that a user names, FlatZinc or MiniZinc with its data, to a parsed `Model`."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from cp_solver.errors import InputError
from decision_diagrams.text_files import FileError
from fzn_backend.errors import FloatError
from fzn_backend.minizinc_files import SUFFIXES, plain_name, readable
from fzn_backend.model import Model
from fzn_backend.parser import read
from run_control.streams import write_message

_COPIES = "copies"

Configure = Callable[[Path], Path]
"""Writes mddsat's solver configuration into a folder, and returns the file."""


def read_model(
    paths: Sequence[Path],
    configure: Configure,
    *,
    flags: Sequence[str] = (),
    ozn: Path | None = None,
    fzn: Path | None = None,
) -> Model:
    """The model in one `.fzn` file, or in `.mzn` files with `.dzn` or `.json` data.

    `flags` go to MiniZinc, which writes the output model to `ozn` if that is given, and `fzn`
    gets a copy of the FlatZinc. Raises `InputError`, which `describe_fault` turns into a message.
    """
    if _is_flatzinc(paths):
        return read(str(paths[0]))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        output = ["--no-output-ozn"] if ozn is None else ["--ozn", str(ozn)]
        try:
            flatzinc = flatzinc_file(paths, configure, folder, [*output, *flags])
            return read(str(flatzinc if fzn is None else shutil.copyfile(flatzinc, fzn)))
        except FloatError as error:
            if "--keep-paths" not in flags:  # only with it does FlatZinc tell the model's lines
                read_model(paths, configure, flags=[*flags, "--keep-paths"])
            error.place = error.place.replace(str(folder / _COPIES), "")
            raise


def flatzinc_file(
    paths: Sequence[Path], configure: Configure, folder: Path, flags: Sequence[str]
) -> Path:
    """The user's FlatZinc file, or one compiled into `folder`. Raises `InputError`.

    `flags` go to MiniZinc, and must hold `--ozn FILE` or `--no-output-ozn`.
    """
    if _is_flatzinc(paths):
        return paths[0]
    for path in paths:
        if plain_name(path).suffix not in SUFFIXES:
            cure = "give one .fzn file, or a .mzn model with its .dzn or .json data"
            raise InputError(0, f"`{path}` does not fit here; {cure}.")
    if plain_name(_model_among(paths)).suffix != ".mzn":
        raise InputError(0, "this is data only; name the .mzn model too.")
    return _flatten(paths, configure, folder, flags)


def describe_fault(paths: Sequence[Path], error: InputError) -> str:
    """The place and the cause of a fault in these files, met in reading them or later."""
    return str(file_error(paths, error))


def file_error(paths: Sequence[Path], error: InputError) -> FileError:
    """The fault at its place in the user's files, which may also be one file of another format."""
    if isinstance(error, FloatError) and error.place:
        path, _, line = error.place.rpartition(":")
        return FileError(path, int(line), error.cause)
    if len(paths) > 1 or plain_name(paths[0]).suffix in SUFFIXES:
        # The line is one of a FlatZinc file that is gone.
        return FileError(_model_among(paths), 0, error.cause)
    return FileError(paths[0], error.line, error.cause)


def _is_flatzinc(paths: Sequence[Path]) -> bool:
    return len(paths) == 1 and plain_name(paths[0]).suffix == ".fzn"


def _model_among(paths: Sequence[Path]) -> Path:
    return next((path for path in paths if plain_name(path).suffix == ".mzn"), paths[0])


def _readable(paths: Sequence[Path], folder: Path) -> list[Path]:
    try:
        return readable(paths, folder)
    except FileError as error:
        is_model = error.path == str(_model_among(paths))
        raise InputError(0, error.cause if is_model else str(error)) from None


def flattening_configuration(configure: Configure, folder: Path) -> Path:
    """It has an id of its own, or MiniZinc would take the library of an installed mddsat."""
    solver = configure(folder)
    settings = json.loads(os.fsdecode(solver.read_bytes())) | {"id": "org.mddsat.flattening"}
    solver.write_bytes(os.fsencode(json.dumps(settings, ensure_ascii=False)))  # 2.6 knows no \u
    return solver


def _flatten(
    paths: Sequence[Path], configure: Configure, folder: Path, flags: Sequence[str]
) -> Path:
    minizinc = shutil.which("minizinc")
    if minizinc is None:
        raise InputError(0, "`minizinc` is not on PATH. Install it, or give a .fzn file.")
    solver, flatzinc = flattening_configuration(configure, folder), folder / "model.fzn"
    command = [minizinc, "--solver", str(solver), "-c", "--fzn", str(flatzinc)]
    command += ["--output-base", str(folder / "model")]  # or --keep-paths writes beside the model
    copies = folder / _COPIES
    process = subprocess.run(
        [*command, *flags, *map(str, _readable(paths, copies))],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        check=False,
    )
    messages = process.stderr.replace(str(copies), "").strip()
    if process.returncode != 0:
        complaint = messages or f"It ended with the code {process.returncode}."
        raise InputError(0, f"MiniZinc cannot compile this model.\n{complaint}")
    if messages:
        write_message(messages)
    return flatzinc
