"""The search for a conflict and a repair, within the run's time limit and open to Ctrl-C."""

import os
import signal
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from cp_solver.errors import InputError
from fzn_backend.explaining import Explanation, seconds_after
from fzn_backend.explaining.explanation import ONE_SCREEN, Background, Room
from fzn_backend.explaining.repairs import Repair
from fzn_backend.explaining.sources import Source, Span, read_sources
from fzn_backend.flags import Run, parse_arguments
from fzn_backend.model import Output
from fzn_backend.output import SolutionFormat, objective_value
from fzn_backend.parser import read
from mddsat._solve.naming import SEPARATOR
from mddsat._solve.no_solution.choices import complaint, is_meant
from mddsat._solve.no_solution.compiling import Compiled, compile_marked, is_inconsistent
from mddsat._solve.result import Point, Result
from mddsat._solve.values import Assignment
from run_control.display import Display
from run_control.interrupts import STOP_SIGNALS, Interrupts, Stop
from run_control.streams import write_message


class Question(NamedTuple):
    """A model that has just been refuted."""

    paths: Sequence[Path]
    flatzinc: Path
    ozn: Path  # which exists if MiniZinc has compiled the model, and lies in a folder for the run
    flags: Sequence[str]
    choices: Sequence[str]  # of `--may-break`
    spent: float  # seconds of the time limit


class Answer(NamedTuple):
    report: list[str]
    solution: str | None = None  # as the solver prints it, if there is a repair
    ozn: Path = Path()  # that belongs to it
    status: str = ""
    broken: Mapping[str, Sequence[Collection[int]]] = {}  # as in `Assignment`, by its name

    def result(self, title: str, assignments: Sequence[Assignment]) -> Result:
        """From the solution in the model's names."""
        marked = [each._replace(broken=self.broken.get(each.name, ())) for each in assignments]
        return Result(title, marked, [Point(0.0)], False, (), self.status, self.report)


def inquire(question: Question, display: Display) -> Answer:
    inquiry = _Inquiry(question, display)
    with _own_signals() as interrupts:
        limit = inquiry.options.time_limit_ms
        try:
            try:
                interrupts.tick_with(inquiry.show_progress)
                interrupts.arm(limit and limit + round(1000 * interrupts.elapsed()))
                inquiry.run()
            finally:
                interrupts.disarm()
        except MemoryError:
            interrupts.reason = "a lack of memory"
        except InputError as error:
            return Answer([f"No explanation: {error.cause}"])
        except (Stop, Exception):
            if not interrupts.has_stopped:
                raise
        return inquiry.answer(interrupts.reason)


@contextmanager
def _own_signals() -> Iterator[Interrupts]:
    handlers, hook = [signal.getsignal(number) for number in STOP_SIGNALS], sys.unraisablehook
    try:
        yield Interrupts()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in zip(STOP_SIGNALS, handlers, strict=True):
            signal.signal(number, handler)
        sys.unraisablehook = hook


def _processor_seconds() -> float:
    """Of this process and of its children that have ended: MiniZinc and the solver."""
    return sum(os.times()[:4])


class _Inquiry:
    """Its state outlives a `Stop`."""

    def __init__(self, question: Question, display: Display) -> None:
        self._question = question
        run = parse_arguments([*question.flags, "--", str(question.flatzinc)])
        assert isinstance(run, Run)
        limit = run.options.time_limit_ms
        left = limit and max(1, limit - round(1000 * question.spent))
        self.options = run.options._replace(time_limit_ms=left)
        self._display = display
        self._compiled: Compiled | None = None
        self._explanation: Explanation | None = None
        self._remarks: list[str] = []

    def show_progress(self) -> None:
        progress = self._explanation.progress() if self._explanation else "explaining"
        self._display.phase, *self._display.facts = f"no solution, {progress}".split(": ")
        if self.options.verbose:
            write_message(f"% {progress}")

    def run(self) -> None:
        self.show_progress()
        paths, flatzinc, ozn, _, choices, _ = self._question
        plain = _processor_seconds()
        marked = compile_marked(paths, choices, ozn.parent) if ozn.exists() else None
        compiled = self._compiled = marked or _unmarked(flatzinc, ozn)
        seconds = seconds_after(plain) - (_processor_seconds() - plain)
        model, _, path, _, background = compiled
        explanation = Explanation(
            model, str(path), self.options, 0, seconds=seconds, background=background
        )
        self._explanation = explanation
        explanation.find()
        if not choices:
            explanation.repair(wants_values=True)
        elif chosen := self._chosen(explanation):
            explanation.repair(chosen, wants_values=True)

    def _chosen(self, explanation: Explanation) -> list[int]:
        """In a FlatZinc file without paths, a line is one of that file."""
        statements, choices = explanation.statements, self._question.choices
        sources: list[Source] = []
        for (first, *_), source in statements.all:
            place = (statements.model.constraints[first].line, 1)
            own = Span(str(self._question.flatzinc), place, place)
            is_placed = source.span is not None or self._question.ozn.exists()
            sources.append(source if is_placed else source._replace(span=own))
        if not self._question.ozn.exists() and (fault := complaint(choices, sources)):
            self._remarks.append(fault)
        chosen = []
        for choice in choices:
            meant = [number for number, source in enumerate(sources) if is_meant(choice, source)]
            if not all(map(explanation.can_give_way, meant)):
                self._remarks.append(
                    f"`{choice}` cannot give way in full: it is a declaration, or not negatable."
                )
            chosen += meant
        return chosen

    def _hint(self, explanation: Explanation) -> list[str]:
        is_marked = self._compiled is not None and self._compiled.background is not None
        if (
            self._question.choices
            or not is_marked
            or all(map(explanation.can_give_way, explanation.blamed()))
        ):
            return []
        return ["Declared domains never give way, and a global constraint only by --may-break."]

    def answer(self, stopped_by: str | None) -> Answer:
        explanation, compiled = self._explanation, self._compiled
        room = Room() if self.options.explain else ONE_SCREEN
        lines = explanation.lines(stopped_by, room) if explanation else ()
        if explanation is None or compiled is None or not lines:
            return Answer([f"No explanation: {stopped_by or 'the end of its time'} came first."])
        if compiled.background is not None and is_inconsistent(compiled.model):
            return Answer(["MiniZinc refutes the model while it compiles it. Look at the domains."])
        report = [_printable(line) for line in (*lines, *self._remarks)]
        repairs, model = explanation.repairs(), compiled.model
        if not repairs:
            return Answer(report + self._hint(explanation))
        repair = repairs[0]
        summary = explanation.concessions.summary(repair)
        scopes = [explanation.statements.inputs([x.constraint]) for x in repair.breaches]
        broken = {output.name: _places(output, scopes) for output in model.outputs}
        is_marked = any(
            any(broken[x.name])
            for x in model.outputs
            if x.dimensions and "X_INTRODUCED_" not in x.name
        )
        status = f"No solution, unless you {summary}{', as marked' * is_marked}"
        return Answer(
            report,
            SolutionFormat(compiled.printed).text(repair.values).removesuffix(f"{SEPARATOR}\n"),
            compiled.ozn,
            status + _objective(compiled, repair),
            broken,
        )


def _unmarked(flatzinc: Path, ozn: Path) -> Compiled:
    """In a file that MiniZinc has written, anything may rest on any constraint."""
    model = read(str(flatzinc))
    background = Background(read_sources(str(flatzinc), model), (), {}, {})
    return Compiled(model, model.outputs, flatzinc, ozn, background if ozn.exists() else None)


def _places(output: Output, scopes: Sequence[Collection[int]]) -> list[list[int]]:
    places: dict[int, list[int]] = {}
    for place, variable in enumerate(output.variables):
        places.setdefault(variable, []).append(place)
    return [[place for x in scope for place in places.get(x, ())] for scope in scopes]


def _objective(compiled: Compiled, repair: Repair) -> str:
    objective = compiled.model.goal.objective
    if objective is None:
        return ""
    value = objective_value(compiled.model, repair.values[objective])
    return f"; objective {value}, {'optimal' if repair.is_optimal else 'not proved optimal'}"


def _printable(line: str) -> str:
    """It may quote the model, and the terminal would obey a control character."""
    return "".join(c if c.isprintable() else "?" for c in line)
