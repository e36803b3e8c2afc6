"""The model that a user builds."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, SupportsIndex

from cp_solver.bounds.magnitudes import is_supported
from decision_diagrams import Mdd, ValueSet
from mddsat._modelling import languages, search
from mddsat._modelling.conflicts import Conflict, ConflictSearch
from mddsat._modelling.constants import Values, integer, integers, listed, value_set
from mddsat._modelling.deadline import Deadline, check_seconds
from mddsat._modelling.expressions import (
    Accepts,
    BoolExpr,
    BoolLike,
    BoolVariable,
    Cost,
    Function,
    IntExpr,
    IntLike,
    IntVariable,
    Junction,
    Owner,
    Variable,
)
from mddsat._modelling.languages import Language
from mddsat._modelling.result import Result
from mddsat._modelling.statements import Contents, Global, Objective, Statement

_Ints = Iterable[IntLike]


class Model:
    """Integer and Boolean variables, constraints on them, and perhaps an objective.

    A model can be changed and solved again. The `name` of a constraint is for `explain`.

    >>> model = Model()
    >>> x, y = model.int_var(range(10)), model.int_var(range(10))
    >>> model.add(2 * x + 3 * y == 12)
    >>> model.maximize(x * y)
    >>> result = model.solve()
    >>> result.status, result.value(x), result.value(y)
    ('optimal', 3, 2)
    """

    def __init__(self) -> None:
        self._owner = Owner()
        self._variables: list[Variable] = []
        self._statements: list[Statement] = []
        self._objective: Objective | None = None
        self._hints: dict[int, int] = {}
        # Equal domains and equal languages are each one object, and are worked on once.
        self._domains: dict[ValueSet, ValueSet] = {}
        self._languages: dict[Hashable, Language] = {}

    def __repr__(self) -> str:
        return f"<Model: {len(self._variables)} variables, {len(self._statements)} constraints>"

    # Variables

    def int_var(self, values: Values, name: str | None = None) -> IntExpr:
        """A variable that takes one of the values: a `range`, a list or a `ValueSet`."""
        domain, place = value_set(values), len(self._variables)
        name = _checked_name(name) or f"x{place}"
        if not domain:
            raise ValueError(f"`{name}` has no values, as {values!r:.80} is empty")
        if not is_supported(domain):
            raise OverflowError(f"the values of `{name}` must be below 2^62 in magnitude")
        variable = IntVariable(self._owner, place, name, self._domains.setdefault(domain, domain))
        self._variables.append(variable)
        return variable

    def bool_var(self, name: str | None = None) -> BoolExpr:
        """A variable that is a condition, and counts as 1 or 0."""
        place = len(self._variables)
        variable = BoolVariable(self._owner, place, _checked_name(name) or f"b{place}")
        self._variables.append(variable)
        return variable

    # Expressions. Making one constrains nothing.

    def any(self, conditions: Iterable[BoolLike]) -> BoolExpr:
        """The condition that at least one of these holds."""
        return Junction(self._owner, False, list(map(self._owner.condition, listed(conditions))))

    def all(self, conditions: Iterable[BoolLike]) -> BoolExpr:
        """The condition that all of these hold."""
        return Junction(self._owner, True, list(map(self._owner.condition, listed(conditions))))

    def max(self, expressions: _Ints) -> IntExpr:
        """The greatest of the expressions."""
        return self._extremum(max, expressions)

    def min(self, expressions: _Ints) -> IntExpr:
        """The least of the expressions."""
        return self._extremum(min, expressions)

    def element(self, items: _Ints, index: IntLike) -> IntExpr:
        """`items[index]`, for constants or expressions. The index must stay within the list."""
        operands, place = self._operands(items), self._owner.expression(index)
        if place._low < 0 or place._high >= len(operands):
            raise IndexError(
                f"the index `{place}` ranges over {place._low}..{place._high}, but there are"
                f" {len(operands)} items, counted from 0; use a variable with fewer values"
            )
        reachable = operands[place._low : place._high + 1]
        low, high = min(x._low for x in reachable), max(x._high for x in reachable)
        return Function("element", [place, *operands], low, high)

    def accepts(self, mdd: Mdd, word: _Ints) -> BoolExpr:
        """The condition that the diagram accepts the word, as for a soft or a conditional rule."""
        return self._acceptance(mdd, word)

    # Constraints

    def add(self, condition: BoolLike, *, name: str | None = None) -> None:
        """The condition holds."""
        self._state(self._owner.condition(condition), name)

    def add_clause(self, conditions: Iterable[BoolLike], *, name: str | None = None) -> None:
        """At least one of the conditions holds."""
        self._state(self.any(conditions), name)

    def add_implication(
        self, premise: BoolLike, conclusion: BoolLike, *, name: str | None = None
    ) -> None:
        """If the premise holds, so does the conclusion."""
        self.add_clause([~self._owner.condition(premise), conclusion], name=name)

    def add_diagram(self, mdd: Mdd, word: _Ints, *, name: str | None = None) -> IntExpr:
        """The diagram accepts the word. Returns the cost of its path, which is 0 without costs."""
        acceptance = self._acceptance(mdd, word)
        if mdd.has_costs and not mdd.is_deterministic:
            raise ValueError("a diagram with costs must be deterministic; `accepts` ignores costs")
        self._state(acceptance, name)
        return Cost(acceptance) if mdd.has_costs else self._owner.expression(0)

    def add_table(
        self, word: _Ints, rows: Iterable[Iterable[SupportsIndex]], *, name: str | None = None
    ) -> None:
        """The values of the word are one of the rows."""
        operands = self._operands(word)
        if not operands:
            raise ValueError("a table needs at least one column")
        table = languages.rows_of(rows, len(operands), "row")
        language = self._language(languages.of_table, table, len(operands))
        self._state(Accepts(self._owner, language, operands), name)

    def add_automaton(
        self,
        word: _Ints,
        start: Hashable,
        accepting: Iterable[Hashable],
        transitions: Iterable[tuple[Hashable, SupportsIndex, Hashable]],
        *,
        name: str | None = None,
    ) -> None:
        """The word leads from the start to an accepting state.

        A transition is a state, a value and the next state. There may be several next states.
        """
        operands = self._operands(word)
        automaton = (
            start,
            frozenset(listed(accepting)),
            languages.rows_of(transitions, 3, "transition"),
        )
        language = self._language(languages.of_automaton, *automaton, len(operands))
        self._state(Accepts(self._owner, language, operands), name)

    def add_sliding_sum(
        self,
        low: SupportsIndex,
        high: SupportsIndex,
        window: SupportsIndex,
        terms: _Ints,
        *,
        name: str | None = None,
    ) -> None:
        """Every `window` consecutive terms sum to between `low` and `high`, both included."""
        if integer(window) < 1:
            raise ValueError(f"the window must be positive, not {window}")
        limits = [self._owner.operand(integer(limit))._low for limit in (low, high)]
        self._state(
            Global("sliding_sum", [self._operands(terms)], [integer(window), *limits]), name
        )

    def add_all_different(self, expressions: _Ints, *, name: str | None = None) -> None:
        """No two of the expressions are equal."""
        self._state(Global("all_different", [self._operands(expressions)]), name)

    def add_cumulative(
        self,
        starts: _Ints,
        durations: _Ints,
        demands: _Ints,
        capacity: IntLike,
        *,
        present: Iterable[BoolLike] | None = None,
        name: str | None = None,
    ) -> None:
        """The tasks that run at any one time demand at most the capacity.

        A task runs up to, but not including, its start plus its duration, and only if its
        condition in `present` holds. No duration, demand or capacity is negative.
        """
        columns = self._tasks(present, starts=starts, durations=durations, demands=demands)
        self._state(Global("cumulative", [*columns, self._operands([capacity])]), name)

    def add_no_overlap(
        self,
        starts: _Ints,
        durations: _Ints,
        *,
        present: Iterable[BoolLike] | None = None,
        name: str | None = None,
    ) -> None:
        """Of any two present tasks, one ends before the other starts. No duration is negative."""
        columns = self._tasks(present, starts=starts, durations=durations)
        self._state(Global("no_overlap", columns), name)

    def add_no_overlap_2d(
        self,
        xs: _Ints,
        ys: _Ints,
        widths: _Ints,
        heights: _Ints,
        *,
        present: Iterable[BoolLike] | None = None,
        name: str | None = None,
    ) -> None:
        """Of any two present rectangles, one ends before the other starts, in x or in y.

        No width or height is negative.
        """
        columns = self._tasks(present, xs=xs, ys=ys, widths=widths, heights=heights)
        self._state(Global("no_overlap", columns), name)

    def add_circuit(
        self, successors: _Ints, *, may_skip: bool = False, name: str | None = None
    ) -> None:
        """Going from each node, counted from 0, to its successor makes one tour of them all.

        No node is its own successor. With `may_skip` any may be, and it stays out of the tour.
        """
        self._state(Global("circuit", [self._operands(successors)], [bool(may_skip)]), name)

    def add_lex_order(
        self, first: _Ints, second: _Ints, *, strict: bool = False, name: str | None = None
    ) -> None:
        """`first <= second` as Python compares lists, or with `strict`, `first < second`."""
        words = [self._operands(first), self._operands(second)]
        self._state(Global("lex_order", words, [bool(strict)]), name)

    def add_value_precedence(
        self, expressions: _Ints, values: Iterable[SupportsIndex], *, name: str | None = None
    ) -> None:
        """Each of the values occurs only after the one before it has. Others may occur anywhere."""
        chain = integers(values)
        if len(set(chain)) < len(chain):
            raise ValueError(f"the values {list(chain)!r:.80} must differ from each other")
        self._state(Global("value_precedence", [self._operands(expressions)], chain), name)

    def add_bin_packing(
        self,
        bins: _Ints,
        sizes: Iterable[SupportsIndex],
        loads: _Ints,
        *,
        name: str | None = None,
    ) -> None:
        """Each item goes in a bin, counted from 0, whose load is the sum of its items' sizes."""
        places, amounts = self._operands(bins), integers(sizes)
        if len(places) != len(amounts):
            raise ValueError(f"there are {len(places)} items, but {len(amounts)} sizes")
        self._state(Global("bin_packing", [places, self._operands(loads)], amounts), name)

    def add_distinct_count(
        self, expressions: _Ints, count: IntLike, *, name: str | None = None
    ) -> None:
        """The expressions take exactly so many different values."""
        words = [self._operands(expressions), self._operands([count])]
        self._state(Global("distinct_count", words), name)

    # The goal

    def minimize(self, objective: IntLike) -> None:
        """Seek the least value of the expression, in place of any earlier objective."""
        self._objective = Objective(self._owner.expression(objective), 1)

    def maximize(self, objective: IntLike) -> None:
        """Seek the greatest value of the expression, in place of any earlier objective."""
        self._objective = Objective(self._owner.expression(objective), -1)

    def add_hint(self, variable: IntExpr, value: SupportsIndex) -> None:
        """Try this value first, in place of any earlier hint. It rules out no solution."""
        own, hinted = self._owner.expression(variable), integer(value)
        if not isinstance(own, Variable):
            raise TypeError(f"a hint is for a variable, which `{own}` is not")
        if hinted not in own.domain:
            raise ValueError(f"the hint {hinted} is not a value of `{own}`")
        self._hints[own.place] = hinted

    # Solving

    def solve(
        self,
        *,
        seconds: float | None = None,
        threads: int = 1,
        seed: int = 0,
        on_solution: Callable[[Result], object] | None = None,
    ) -> Result:
        """Find a solution, and the best one if there is an objective.

        After `seconds`, the result has the best solution and bound so far. `threads=0` uses every
        core. `on_solution` is called on this thread with each improving solution, and ends the
        search by returning True. Ctrl-C raises `KeyboardInterrupt` as usual.
        """
        options, deadline = search.options_for(threads, seed), Deadline(seconds)
        return search.solve(self._contents(), options, deadline, on_solution)

    def solutions(self, *, seconds: float | None = None, seed: int = 0) -> Iterator[Result]:
        """Yield each solution once, whatever its objective.

        Raises `LimitReached` if the list is unfinished after `seconds`.
        """
        check_seconds(seconds)
        return search.solutions(self._contents(), search.options_for(1, seed), seconds)

    def explain(
        self, *, seconds: float | None = None, threads: int = 1, seed: int = 0
    ) -> Conflict | None:
        """A minimal set of constraints that has no solution, or None if the model has one.

        Constraints with the same name count as one, and one without a name appears as its number
        and its text. After `seconds` the set may not be minimal, and if there is none yet, this
        raises `LimitReached`.
        """
        options, deadline = search.options_for(threads, seed), Deadline(seconds)
        try:
            return ConflictSearch(self._contents(), options, deadline).run()
        except TimeoutError:
            raise search.limit_reached(seconds) from None

    def _contents(self) -> Contents:
        variables, statements = list(self._variables), list(self._statements)
        return Contents(self._owner, variables, statements, self._objective, dict(self._hints))

    def _state(self, content: BoolExpr | Global, name: str | None) -> None:
        self._statements.append(Statement(content, len(self._statements) + 1, _checked_name(name)))

    def _operands(self, expressions: _Ints) -> list[IntExpr]:
        return list(map(self._owner.operand, listed(expressions)))

    def _tasks(self, present: Iterable[BoolLike] | None, **given: _Ints) -> list[list[IntExpr]]:
        """Columns of one length, the last of which says whether each task is present."""
        columns = {title: self._operands(items) for title, items in given.items()}
        size = max(map(len, columns.values()))
        flags = [True] * size if present is None else listed(present)
        columns["present"] = list(map(self._owner.condition, flags))
        if any(len(column) != size for column in columns.values()):
            titles = given if present is None else columns
            lengths = ", ".join(f"`{title}` has {len(columns[title])}" for title in titles)
            raise ValueError(f"the lists must have one length, but {lengths}")
        return list(columns.values())

    def _extremum(self, choose: Callable[[Iterable[int]], int], expressions: _Ints) -> IntExpr:
        operands = self._operands(expressions)
        if not operands:
            raise ValueError(f"{choose.__name__} needs at least one expression")
        low, high = choose(x._low for x in operands), choose(x._high for x in operands)
        return Function(choose.__name__, operands, low, high)

    def _acceptance(self, mdd: Mdd, word: _Ints) -> Accepts:
        if not isinstance(mdd, Mdd):
            raise TypeError(f"expected a diagram and then its word, but got {mdd!r:.80} first")
        operands = self._operands(word)
        if len(operands) != mdd.arity:
            raise ValueError(
                f"the diagram has {mdd.arity} layers, but the word {len(operands)} items"
            )
        return Accepts(self._owner, self._language(languages.of_diagram, mdd), operands)

    def _language(self, make: Callable[..., Language], *arguments: Any) -> Language:
        key = make, arguments
        language = self._languages.get(key)
        if language is None:
            language = self._languages[key] = make(*arguments)
        return language


def _checked_name(name: str | None) -> str | None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name is a str, not {name!r:.80}")
    return name
