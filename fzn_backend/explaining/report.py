"""A conflict as lines of text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count

from fzn_backend.explaining.cells import listed
from fzn_backend.explaining.conflicts import Conflict
from fzn_backend.explaining.entries import Entry
from fzn_backend.explaining.layout import Item, Layout
from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.shortfall import Limit, Shortfall
from fzn_backend.explaining.statements import Statements

_MOST_SHARES = 6
# Writing out more statements than this would take a noticeable time.
_MOST_WRITTEN_OUT = 500
_MOST_LINES_OF_A_RULE = 4


class Report:
    def __init__(self, statements: Statements, notation: Notation, layout: Layout) -> None:
        self._statements = statements
        self._notation = notation
        self._layout = layout

    def lines(self, conflict: Conflict, room: int) -> Iterator[str]:
        """At most `room` of them."""
        entries, shortfall = conflict
        missed, section = self._missed_limits(conflict), self._layout.section
        if shortfall is None or not missed:
            total = sum(map(len, entries))
            yield (
                f"These {total:,} constraints cannot hold together:"
                if total > 1
                else "This constraint cannot hold:"
            )
            yield from section(self._items(entries, {}), room - 1)
            return
        limits, numbers = list(chain.from_iterable(missed.values())), count(1)
        rules = self._items([entry for entry in entries if entry not in missed], {})
        demands = self._items([entry for entry in entries if entry in missed], missed)
        yield _shortfall_text(shortfall, limits)
        yield "Demands:" if limits[0].is_demand else "Limits:"
        room -= 3
        first = section(demands, max(room // 2, room - len(section(rules, room))), numbers)
        yield from first
        yield "Rules:" if rules else "Rules: only the domains of the variables."
        yield from section(rules, room - len(first), numbers)

    def hints(self, conflict: Conflict) -> Iterator[str]:
        """What MiniZinc could have kept, had it been asked to."""
        model = self._statements.model
        if not self._layout.is_temporary:
            return
        if not any(statement.source.span for statement in self._statements.all):
            yield "For the model's own lines, names and loop variables, add --keep-paths."
        scope = self._statements.scope(chain.from_iterable(conflict.entries))
        if any(
            not scope.isdisjoint(output.variables)
            and len({model.variables[x].domain for x in output.variables}) > 1
            for output in model.outputs
        ):
            yield (
                "MiniZinc has fixed or narrowed some variables, which counts as given."
                " `mddsat solve` sees the constraints behind that too."
            )

    def _missed_limits(self, conflict: Conflict) -> dict[Entry, list[Limit]]:
        """The demands of each entry that has any, or if they say it better, the upper limits.

        They do if there are no demands, or if only some instances of a rule count as demands.
        """
        entry_of = {statement: entry for entry in conflict.entries for statement in entry}
        sides: dict[bool, dict[Entry, list[Limit]]] = {True: {}, False: {}}
        for limit in conflict.shortfall.limits if conflict.shortfall else ():
            owners = [x for x in self._statements.owners(limit.constraints) if x in entry_of]
            if owners:
                sides[limit.is_demand].setdefault(entry_of[owners[0]], []).append(limit)
        whole = (x for x in sides.values() if x and all(len(x[own]) >= len(own) for own in x))
        return next(whole, sides[True] or sides[False])

    def _items(
        self, entries: Sequence[Entry], missed: Mapping[Entry, Sequence[Limit]]
    ) -> list[Item]:
        if len(entries) > _MOST_WRITTEN_OUT and not missed:
            entries = self._by_place(entries)
        items = []
        for number, entry in enumerate(entries):
            members, others = set(entry), dict.fromkeys(entry)
            for limit in missed.get(entry, ()):
                owner = next(x for x in self._statements.owners(limit.constraints) if x in members)
                others.pop(owner, None)
                items.append(Item([owner], self._limit(limit, owner), number))
            items += self._rule(list(others), number) if others else ()
        return items

    def _by_place(self, entries: Sequence[Entry]) -> list[Entry]:
        places: dict[object, list[int]] = {}
        for statement in chain.from_iterable(entries):
            (first, *_), source = self._statements.all[statement]
            place = source.span or self._statements.model.constraints[first].predicate
            places.setdefault((source.names, place), []).append(statement)
        return list(map(tuple, places.values()))

    def _rule(self, statements: Sequence[int], entry: int) -> list[Item]:
        """Its instances, if they can be said in a few lines, and otherwise just its variables."""
        is_simple = len(self._statements.constraints(statements)) == len(statements)
        is_placed = self._layout.is_temporary or self._layout.is_quoted(statements[0])
        if is_simple and is_placed and len(statements) <= _MOST_WRITTEN_OUT:
            items = [Item([x], self._constraints([x]), entry) for x in statements]
            if self._layout.height(items) <= _MOST_LINES_OF_A_RULE:
                return items
        return [Item(statements, self._constraints(statements), entry)]

    def _limit(self, limit: Limit, owner: int) -> str:
        if limit.counted is None:
            text = self._text([owner])
            if not text.endswith(f"= {limit.amount}"):
                text += f", which {'needs' if limit.is_demand else 'allows'} {limit.amount}"
        else:
            relation = ">=" if limit.is_demand else "<="
            text = f"{self._notation.count(limit.counted)} {relation} {limit.amount}"
        need = f"{'needs' if limit.is_demand else 'allows'} {limit.amount}"
        text = self._layout.legible(owner, text, need)
        return text + f", counted {limit.times} times" * (limit.times > 1)

    def _constraints(self, statements: Sequence[int]) -> str:
        return self._layout.legible(statements[0], self._text(statements), "")

    def _text(self, statements: Sequence[int]) -> str:
        first, *others = self._statements.constraints(statements)
        if not others:
            return self._notation.text(first)
        scope = sorted(self._statements.scope(statements))
        shown = list(filter(self._notation.cells.is_own, scope))
        cells = self._notation.cells.text(shown or scope)
        if self._layout.is_quoted(statements[0]):
            return f"on {cells}"
        return f"{self._notation.text(first)} and {len(others):,} more like it, on {cells}"


def _shortfall_text(shortfall: Shortfall, limits: Sequence[Limit]) -> str:
    """Limits that are not listed as such are among the rules, and so in the rules' figure."""
    total = sum(limit.times * limit.amount for limit in limits)
    sign = -1 if limits[0].is_demand else 1
    possible = total + sign * shortfall.excess
    if limits[0].is_demand:
        subject = "These demands together need" if len(limits) > 1 else "This demand needs"
        text = f"{subject} {total}, and the rules allow at most {possible}"
    else:
        subject = "These limits together allow" if len(limits) > 1 else "This limit allows"
        text = f"{subject} {total}, and the rules need at least {possible}"
    shares = Counter(sign * share for share in shortfall.shares if share)
    if len(limits) < len(shortfall.limits) or sum(shares.elements()) != possible or not shares:
        return f"{text}."
    pieces = [
        f"{share} from {f'each of {rows} rows' if rows > 1 else 'one row'}"
        for share, rows in shares.most_common()
    ]
    return f"{text}: {listed(pieces, _MOST_SHARES)}."
