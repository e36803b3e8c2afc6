"""The `fzn-mddsat` command: its exit codes, and one line for each way to fail."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NoReturn

from cp_solver.errors import InputError
from fzn_backend.errors import FloatError, UsageError, WrongSolutionError
from run_control.imports import find_directly
from run_control.interrupts import Interrupts
from run_control.streams import OutputError, write_message, write_output

if TYPE_CHECKING:
    from fzn_backend.flags import Run
    from fzn_backend.model import Model

_Reader = Callable[[str], "Model"] | None
_SUCCESS, _FAILURE, _USAGE, _INTERNAL_ERROR = range(4)
_REPORT_IT = "Please report this, with the model."


def main(reader: _Reader = None) -> NoReturn:
    """Run the command on `sys.argv` and end the process. `reader` reads another format."""
    # Importing and loading make little garbage, so the collector stays off until the search starts.
    gc.disable()
    find_directly("fzn_backend", "cp_solver", "propagator", "decision_diagrams")
    _exit(_run(sys.argv[1:], reader))


def _run(arguments: Sequence[str], reader: _Reader = None) -> int:
    from fzn_backend.flags import Run, parse_arguments

    try:
        request = parse_arguments(arguments)
        if isinstance(request, Run):
            return _solve(request, reader)
        write_output(request)
    except UsageError as error:
        write_message(f"fzn-mddsat: {error}; see `fzn-mddsat --help`.")
        return _USAGE
    except OutputError as error:
        write_message(f"fzn-mddsat: cannot write the output ({error}).")
        return _FAILURE
    except BrokenPipeError:  # the reader has all that it wants
        pass
    return _SUCCESS


def _solve(run: "Run", reader: _Reader) -> int:
    interrupts = Interrupts()
    from fzn_backend.solving import Solving

    try:
        solving = Solving(run, interrupts, reader)
        solving.run()
        _exit(_SUCCESS)  # before the model and the engine are freed, which takes time
    except FloatError as error:
        from fzn_backend.recompiling import placed_by_caller

        located = placed_by_caller(error)
        write_message(f"{located.place or _place(run, located.line)}: {located.cause}")
        return _FAILURE
    except InputError as error:
        write_message(f"{_place(run, error.line)}: {error.cause}")
        return _FAILURE
    except WrongSolutionError as error:
        fault = f"the engine's solution {error.cause}, so it is not printed"
        write_message(f"{_place(run, error.line)}: internal error: {fault}. {_REPORT_IT}")
        return _INTERNAL_ERROR
    except MemoryError:
        write_message(f"{run.path}: out of memory; allow more, or make the model smaller.")
        return _FAILURE
    except (BrokenPipeError, OutputError):
        raise
    except Exception as error:
        if run.options.verbose:
            sys.excepthook(type(error), error, error.__traceback__)
        fault = " ".join(f"{type(error).__name__}: {error}".split())
        write_message(f"{run.path}: internal error ({fault}). {_REPORT_IT}")
        return _INTERNAL_ERROR


def _place(run: "Run", line: int) -> str:
    return f"{run.path}:{line}" if line else run.path


def _exit(code: int) -> NoReturn:
    """End the process without Python's teardown, having flushed what an engine may have printed."""
    try:
        for stream in (sys.stderr, sys.stdout):
            if stream is not None:
                stream.flush()
    finally:
        os._exit(code)
