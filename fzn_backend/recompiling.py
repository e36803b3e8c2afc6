"""Compiling a refused model once more, to name the place of the fault in it.

FlatZinc tells the model's lines only under `--keep-paths`, which slows every compilation. A solver
cannot ask for it afterwards, and is not told the model's files. So they are read from the command
line of the `minizinc` that started this process.
"""

import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from cp_solver.errors import InputError
from fzn_backend.errors import FloatError
from fzn_backend.minizinc_files import SUFFIXES
from fzn_backend.parser import read

# The flags of `minizinc` that decide which variables the FlatZinc has. Each takes an operand.
_MODEL_FLAGS = (
    *("-D", "--cmdline-data", "--cmdline-json-data", "-I", "--search-dir"),
    *("--solver", "--output-mode"),
)
_MOST_SECONDS = 60  # then the message does without the place


def placed_by_caller(error: FloatError) -> FloatError:
    """The error with its place, if this process was started by a `minizinc` that can tell it."""
    caller = Path("/proc", str(os.getppid()))
    try:
        program = (caller / "exe").resolve(strict=True)
        if error.place or program.name != "minizinc":
            return error
        words = os.fsdecode((caller / "cmdline").read_bytes()).split("\0")[1:-1]
        arguments = list(_model_arguments(words))
        if "--solver" not in arguments:  # the IDE names it in a file of settings
            arguments += ["--solver", "org.mddsat.mddsat"]
        with tempfile.TemporaryDirectory() as folder:
            flatzinc = os.path.join(folder, "model.fzn")
            # Without a base of its own, --keep-paths writes a file beside the model.
            outputs = ["--fzn", flatzinc, "--output-base", os.path.join(folder, "model")]
            subprocess.run(
                [program, "-c", "--keep-paths", "--no-output-ozn", *outputs, *arguments],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_MOST_SECONDS,
                check=True,
            )
            read(flatzinc)
    except FloatError as again:
        return again if again.place else error
    except (OSError, subprocess.SubprocessError, InputError):
        pass
    return error


def _model_arguments(words: Sequence[str]) -> Iterator[str]:
    """The files and the data of a command line, without any flag that would write a file."""
    rest = iter(words)
    for word in rest:
        if word in _MODEL_FLAGS:
            yield from (word, next(rest, ""))
        elif word[:2] in _MODEL_FLAGS or (word.endswith(SUFFIXES) and os.path.isfile(word)):
            yield word
