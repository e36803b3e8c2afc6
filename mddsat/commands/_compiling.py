"""What `count` and `compile` share: their options, their limits and the progress display."""

import argparse
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from mddsat.commands import CommandError
from run_control.streams import STDERR, line_start

if TYPE_CHECKING:
    from knowledge_compiler import Mddg, Progress

_CHECK_SECONDS = 0.05


def add_compiler_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = "XCSP, DIMACS CNF, NNF or FlatZinc, or a MiniZinc model and its data"
    add("files", nargs="+", type=Path, metavar="FILE", help=formats)
    orderings = ("betweenness", "dom-wdeg")
    add("--ordering", choices=orderings, default=orderings[0], help="default: %(default)s")
    add("--no-cache", action="store_true", help="do not reuse compiled components")
    add("--no-universal", action="store_true", help="keep constraints that can no longer fail")
    add("--variables", type=natural, metavar="N", help="of an NNF file in d4's format")
    omits = "leave out the variables of an XCSP file that are in no constraint"
    add("--omit-unconstrained", action="store_true", help=omits)
    add("--time-limit", type=_positive, metavar="SECONDS", help="default: none")
    add("--memory-limit", type=_positive, metavar="MB", help="default: half of what is free")


def natural(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number from 0 on")
    return int(text)


def _positive(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"`{text}` is not a positive number")


def check_output(output: Path, inputs: Sequence[Path]) -> None:
    """Refuse before the work what would fail after it, or destroy its source."""
    if output.is_dir() or not output.parent.is_dir():
        raise CommandError(f"{output}: this must be a file in a folder that exists.")
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise CommandError(f"{output}: this is an input too; name another file.")


@contextmanager
def reporting_faults() -> Iterator[None]:
    from knowledge_compiler import FileError, LimitReached, QueryError

    try:
        yield
    except (FileError, QueryError) as error:
        raise CommandError(str(error)) from None
    except LimitReached as error:
        raise CommandError(f"{error}, so there is no result.") from None


def warn(message: str) -> None:
    print(f"{line_start(STDERR)}mddsat: warning: {message}", file=sys.stderr)


def compiled(arguments: argparse.Namespace, *, refuse_alike: bool = False) -> "Mddg":
    from knowledge_compiler import compile_files
    from knowledge_compiler.limits import Limits
    from run_control.display import Display
    from run_control.memory import default_limit_bytes
    from run_control.polling import polling

    display = Display("reading")

    def show(progress: "Progress") -> None:
        display.phase = "compiling"
        display.facts = [f"about {progress.done:.1%}", f"{progress.nodes:,} nodes"]

    limits = Limits(arguments.time_limit, arguments.memory_limit or default_limit_bytes() / 2**20)
    # A signal also reaches the readers and MiniZinc, which do not look at the limits.
    checks = polling(limits.check, signal.ITIMER_REAL, _CHECK_SECONDS)
    with display, checks:
        return compile_files(
            *arguments.files,
            ordering=arguments.ordering,
            cache=not arguments.no_cache,
            drop_universal=not arguments.no_universal,
            variable_count=arguments.variables,
            omit_unconstrained=arguments.omit_unconstrained,
            refuse_alike=refuse_alike,
            progress=show if display.is_live else None,
            warn=warn,
        )
