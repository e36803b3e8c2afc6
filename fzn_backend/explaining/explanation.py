"""Why there is no solution and what to give up, ready to print at every moment of the search."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from cp_solver.options import Options
from fzn_backend.explaining.allowance import Allowance
from fzn_backend.explaining.cells import Cells, Typing
from fzn_backend.explaining.concessions import Concessions
from fzn_backend.explaining.conflicts import Conflict, ConflictSearch
from fzn_backend.explaining.layout import Layout
from fzn_backend.explaining.listing import Enums
from fzn_backend.explaining.measures import Measures
from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.repairs import Repair, RepairSearch
from fzn_backend.explaining.report import Report
from fzn_backend.explaining.roles import Roles
from fzn_backend.explaining.sources import Sources, read_sources
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.trials import Verdict
from fzn_backend.model import Model

_FOR_THE_CONFLICT = 0.45  # of the allowance
_OF_A_TIME_LIMIT = 0.2  # that it may have instead
_TEMPORARY = "mznfile"  # how MiniZinc names the FlatZinc file that it deletes after the run
_MOST_UNSORTED = 40  # a list of all constraints says nothing, unless they are so few
_INTRODUCED = "X_INTRODUCED_"


class Room(NamedTuple):
    """How many lines the whole may take, and within it the lists of what to give up."""

    whole: int = 300
    repair: int = 50
    alternative: int = 50


ONE_SCREEN = Room(whole=23, repair=7, alternative=2)


class Background(NamedTuple):
    """What is known of a model besides its constraints."""

    sources: Sources
    separable: Collection[int] | None  # the constraints that the compiler has derived nothing from
    enums: Enums
    typings: Mapping[str, Typing]  # by the name of an output


class Explanation:
    """For a model in the file `path`, which took so many conflicts to refute.

    `find` and then `repair` take so many `seconds` of processor time together. With a time limit in
    the options, `repair` goes on until the caller stops it.
    """

    def __init__(
        self,
        model: Model,
        path: str,
        options: Options,
        conflicts: int,
        *,
        seconds: float = math.inf,
        background: Background | None = None,
    ) -> None:
        self._model = model
        self._path = path
        self._options = options
        self._conflicts = conflicts
        self._limit_s = (options.time_limit_ms or 0) / 1000
        self._seconds = min(seconds, self._limit_s or math.inf)
        self._allowance = Allowance(self._seconds)
        self._given = background
        self._empty = [
            x.name or "a constant" for x in model.variables if x.domain is not None and not x.domain
        ]
        self._conflict: Conflict | None = None
        self._is_shrunk = False
        self._repairing: RepairSearch | None = None

    @cached_property
    def _background(self) -> Background:
        if self._given is not None:
            return self._given
        model = self._model
        is_compiled = any(x.name.startswith(_INTRODUCED) for x in model.variables)
        sources = read_sources(self._path, model)
        is_compiled = is_compiled or any(source.span for source in sources.constraints)
        return Background(sources, None if is_compiled else range(len(model.constraints)), {}, {})

    @cached_property
    def statements(self) -> Statements:
        return Statements(self._model, self._background.sources.constraints)

    @cached_property
    def _notation(self) -> Notation:
        sources, _, _, typings = self._background
        return Notation(self.statements, Cells(self._model, sources.elements, typings))

    @cached_property
    def _layout(self) -> Layout:
        is_temporary = self._given is not None or os.path.basename(self._path).startswith(
            _TEMPORARY
        )
        return Layout(self.statements, is_temporary, self._background.enums)

    @cached_property
    def _measures(self) -> Measures:
        return Measures(self.statements)

    @cached_property
    def _shrinking(self) -> ConflictSearch:
        return ConflictSearch(
            self.statements, self._measures, self._options, self._conflicts, self._publish
        )

    @cached_property
    def _roles(self) -> Roles:
        return Roles(
            self.statements, self._measures, self._shrinking.rows, self._background.separable
        )

    @cached_property
    def concessions(self) -> Concessions:
        roles = self._roles
        parts = self.statements, self._notation, self._layout
        return Concessions(*parts, roles.requests, roles.demands)

    def find(self) -> None:
        """Look for a small conflict."""
        if self._empty:
            return

        seconds = max(_FOR_THE_CONFLICT * self._seconds, _OF_A_TIME_LIMIT * self._limit_s)
        self._shrink(Allowance(seconds))

    def _shrink(self, allowance: Allowance) -> None:
        self._is_shrunk = allowance.run(1, lambda: self._shrinking.run(self._notation))

    def _publish(self, conflict: Conflict) -> None:
        self._conflict = conflict

    def repair(self, chosen: Collection[int] | None = None, *, wants_values: bool = False) -> None:
        """Look for the least to give up: among the `chosen` statements, or else by their form."""
        if self._empty:
            return
        statements = self.statements
        search = RepairSearch(
            self._model, self._roles, self._options.seed, wants_values=wants_values
        )
        self._repairing = search
        allowance = self._allowance.extended_to(self._limit_s)
        if chosen is not None:
            search.run_among(set(statements.constraints(chosen)), allowance)
        elif self._conflict is not None:
            blamed = statements.constraints(self.blamed())
            search.run(set(blamed), allowance, is_excess=self._is_excess(self._conflict))
        if not self._is_shrunk:
            self._shrink(self._allowance)

    def _is_excess(self, conflict: Conflict) -> bool:
        """Whether it is proved by counting, and without the lower limit of any demand."""
        if conflict.shortfall is None:
            return False
        minimums = (limit for limit in conflict.shortfall.limits if limit.is_demand)
        owners = (x for limit in minimums for x in self.statements.owners(limit.constraints))
        used = self.statements.constraints(owners)
        return self._roles.demands.keys().isdisjoint(used)

    def blamed(self) -> list[int]:
        """The statements of the smallest conflict so far."""
        return list(chain.from_iterable(self._conflict.entries)) if self._conflict else []

    def can_give_way(self, statement: int) -> bool:
        roles = self._roles
        return all(
            x in roles.all or x in roles.aids for x in self.statements.constraints([statement])
        )

    def repairs(self) -> list[Repair]:
        """The one to recommend comes first. Each is checked."""
        return self._repairing.repairs() if self._repairing else []

    def progress(self) -> str:
        if self._repairing is not None:
            return f"finding what to give up{self._repairing.progress()}"
        size = len(self._conflict.entries) if self._conflict else 0
        return f"explaining: a conflict among {size:,}" if size else "explaining"

    def lines(self, stopped_by: str | None, room: Room = Room()) -> Sequence[str]:  # noqa: B008
        """The smallest conflict so far, if any, and the least to give up so far."""
        if self._empty:
            return [f"The domain of {self._empty[0]} is empty."]
        if self._conflict is None:
            return []
        report = Report(self.statements, self._notation, self._layout)
        verdicts = self._shrinking.verdicts()
        if self._is_shrunk or set(verdicts) == {Verdict.SATISFIED}:
            ending = _minimality(verdicts)
        else:
            cause = stopped_by or "its share of the time"
            ending = f"The set may not be minimal: {cause} ended the search."
        rest = [
            *self._repair_lines(stopped_by, room),
            *(report.hints(self._conflict) if self._given is None else ()),
        ]
        entries, shortfall = self._conflict
        is_all = _MOST_UNSORTED < len(entries) == len(self.statements.all) and shortfall is None
        if is_all and not self._is_shrunk:
            return [f"No small conflict was found {_in_time(stopped_by)}.", *rest]
        return [*report.lines(self._conflict, room.whole - len(rest) - 1), ending, *rest]

    def _repair_lines(self, stopped_by: str | None, room: Room) -> list[str]:
        if self._repairing is None or not (self._roles.all or self._roles.aids):
            return []
        if self._repairing.is_hopeless:
            return ["There is no solution even without all the constraints that may give way."]
        openings = zip(
            ("What to give up:", "Or instead:"),
            self.repairs(),
            (room.repair, room.alternative),
            strict=False,
        )
        lines = [line for opening in openings for line in self.concessions.lines(*opening)]
        return lines or [f"Nothing to give up was found {_in_time(stopped_by)}."]


def _in_time(stopped_by: str | None) -> str:
    return f"before {stopped_by}" if stopped_by else "in time; -t allows more"


def _minimality(verdicts: Sequence[Verdict]) -> str:
    if Verdict.REFUTED in verdicts:
        return (
            "The set is not minimal: a part of it has no solution either, but shows no shortfall."
        )
    if undecided := verdicts.count(Verdict.UNDECIDED):
        return (
            f"The set may not be minimal: for {undecided:,} of its {len(verdicts):,} entries, it"
            " is undecided whether the others have a solution."
        )
    if len(verdicts) == 1:
        return "The set is minimal."
    return (
        "The set is minimal: without any one of its numbered entries, the others have a solution."
    )
