"""One run of `mddsat sat`: reading, the clock and the signals, and printing."""

import gc
import signal
import sys
from collections.abc import Callable
from dataclasses import replace

from decision_diagrams.text_files import FileError, read_text
from encoders import Cnf, parse_dimacs
from encoders.counting_task import parse_counting_task
from run_control.display import Display
from run_control.interrupts import Interrupts
from run_control.streams import STDERR, STDOUT, line_start
from symbolic_sat import memory, output, solving
from symbolic_sat.answer import Answer
from symbolic_sat.race import NoAnswerError


def run(
    path: str,
    options: solving.Options,
    *,
    seconds: float | None,
    keep_smaller: Callable[[Cnf], None] | None,
) -> int:
    """Returns the exit code. It takes over the process's signals for good.

    With `keep_smaller` the formula is only preprocessed, and what is left goes to that function.
    """
    # Clauses form no cycles. Looking for some would take longer than reading the file.
    gc.disable()
    interrupts = Interrupts()
    cnf, smaller, answer = Cnf(0, []), None, None
    try:
        with Display("reading") as display:
            try:
                interrupts.arm(None if seconds is None else round(seconds * 1000))
                with memory.watched(options.memory_limit):
                    cnf, options = _read(path, options)
                _report(f"formula: {_describe(cnf)}")
                if keep_smaller is None:
                    display.phase = "searching"
                    answer = solving.solve(cnf, options, _report)
                else:
                    display.phase = "preprocessing"
                    smaller, answer = solving.preprocess(cnf, options, _report)
            finally:
                interrupts.disarm()
    except MemoryError:
        _report("stopped by the memory limit")
    except NoAnswerError:
        _report("no method is left")
    except BaseException:
        if not interrupts.has_stopped:
            raise
        _report(f"stopped by {interrupts.reason}")
    if smaller is not None and keep_smaller is not None:
        keep_smaller(smaller)
        _report(f"written: {_describe(smaller)}")
    return _print(answer, cnf.variable_count)


def _read(path: str, options: solving.Options) -> tuple[Cnf, solving.Options]:
    """The formula, and the options with the count that its comments ask for."""
    text = read_text(path)
    cnf = parse_dimacs(text, path=path, warn=_warn)
    if options.method not in ("auto", "bdd"):
        return cnf, options
    try:
        task = parse_counting_task(text, cnf.variable_count, path=path, warn=_warn)
    except FileError as error:
        if options.method == "bdd":
            raise
        # `auto` is asked only for satisfiability, on which no comment bears.
        _warn(f"{error} No count is given.")
        return cnf, replace(options, task=None)
    return cnf, replace(options, task=task)


def _print(answer: Answer | None, variable_count: int) -> int:
    # A long model, or a reader that does not read, must not make the process unstoppable.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    sys.stdout.writelines(output.answer_lines(answer, variable_count))
    sys.stdout.flush()
    return output.exit_code(answer)


def _describe(cnf: Cnf) -> str:
    return f"{cnf.variable_count} variables, {len(cnf.clauses)} clauses"


def _report(line: str) -> None:
    # One write, since children report too. Nothing may be left in the buffer at a fork.
    sys.stdout.write(f"{line_start(STDOUT)}c {line}\n")
    sys.stdout.flush()


def _warn(message: str) -> None:
    print(f"{line_start(STDERR)}warning: {message}", file=sys.stderr)
