"""A conflict as lines of text."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby

from decision_diagrams import ValueSet
from fzn_backend.explaining.cells import boxes, listed, set_text
from fzn_backend.explaining.conflicts import Conflict
from fzn_backend.explaining.entries import Entry
from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.shortfall import Limit, Shortfall
from fzn_backend.explaining.sources import Quotations, Source
from fzn_backend.explaining.statements import Statements

_MOST_ENTRIES = 200
_MOST_INSTANCES = 6
_LONGEST_QUOTATION = 160
_TEMPORARY = "mznfile"  # how MiniZinc names the FlatZinc file that it deletes after the run

_Bindings = tuple[tuple[str, str], ...]


class Report:
    def __init__(self, statements: Statements, notation: Notation, path: str) -> None:
        self._statements = statements
        self._notation = notation
        self._quotations = Quotations()
        self._is_temporary = os.path.basename(path).startswith(_TEMPORARY)

    def lines(self, conflict: Conflict) -> Iterator[str]:
        entries, shortfall = conflict
        missed = self._missed_limits(conflict)
        if shortfall is None or not missed:
            several = len(entries) > 1
            yield (
                f"These {len(entries):,} constraints cannot hold together:"
                if several
                else "This constraint cannot hold:"
            )
            yield from self._section(entries, {}, 1)
            return
        limits = list(chain.from_iterable(missed.values()))
        rules = [entry for entry in entries if entry not in missed]
        yield _shortfall_text(shortfall, limits)
        yield "Demands:" if limits[0].is_demand else "Limits:"
        yield from self._section([entry for entry in entries if entry in missed], missed, 1)
        yield "Rules:" if rules else "Rules: only the domains of the variables."
        yield from self._section(rules, {}, len(missed) + 1)

    def hints(self, conflict: Conflict) -> Iterator[str]:
        """What MiniZinc could have kept, had it been asked to."""
        model = self._statements.model
        if not self._is_temporary:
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
                "MiniZinc has fixed or narrowed some variables, which counts as given. To see the"
                " constraints behind that too, add -g."
            )

    def _missed_limits(self, conflict: Conflict) -> dict[Entry, list[Limit]]:
        """The demands of each entry that has any, or if none has, the upper limits."""
        entry_of = {statement: entry for entry in conflict.entries for statement in entry}
        sides: dict[bool, dict[Entry, list[Limit]]] = {True: {}, False: {}}
        for limit in conflict.shortfall.limits if conflict.shortfall else ():
            owners = [x for x in self._statements.owners(limit.constraints) if x in entry_of]
            if owners:
                sides[limit.is_demand].setdefault(entry_of[owners[0]], []).append(limit)
        return sides[True] or sides[False]

    def _section(
        self, entries: Sequence[Entry], missed: Mapping[Entry, Sequence[Limit]], first: int
    ) -> Iterator[str]:
        headings: dict[str, list[Entry]] = {}
        for entry in entries[:_MOST_ENTRIES]:
            headings.setdefault(self._heading(self._source(entry[0])), []).append(entry)
        numbers = iter(range(first, first + len(entries)))
        for heading, own in sorted(headings.items(), key=lambda pair: bool(pair[0])):
            indent = "    " if heading else "  "
            yield from [f"  {heading}"] * bool(heading)
            for entry in own:
                label = f"[{next(numbers)}] "
                for line in self._entry(entry, missed.get(entry, ())):
                    yield indent + label + line
                    label = " " * len(label)
        if len(entries) > _MOST_ENTRIES:
            yield f"  ... and {len(entries) - _MOST_ENTRIES:,} more."

    def _source(self, statement: int) -> Source:
        return self._statements.all[statement].source

    def _heading(self, source: Source) -> str:
        words = [f'"{name}"' for name in source.names]
        if source.span is None:
            return " ".join(words)
        place = f"{os.path.basename(source.span.file)}:{source.span.start[0]}"
        words += [f"(called on line {call.start[0]})" for call in source.calls[:1]]
        quotation = self._quotations[source.span]
        if len(quotation) > _LONGEST_QUOTATION:
            quotation = quotation[: _LONGEST_QUOTATION - 3] + "..."
        return " ".join([place, *words]) + f": {quotation}" * bool(quotation)

    def _entry(self, entry: Entry, limits: Sequence[Limit]) -> Iterator[str]:
        members, others = set(entry), dict.fromkeys(entry)
        for limit in limits:
            owner = next(x for x in self._statements.owners(limit.constraints) if x in members)
            others.pop(owner, None)
            yield self._place([owner]) + self._limit(limit, owner)
        if others:
            yield self._place(list(others)) + self._constraints(list(others))

    def _limit(self, limit: Limit, owner: int) -> str:
        if limit.counted is None:
            text = self._constraints([owner])
            if not text.endswith(f"= {limit.amount}"):
                text += f", which {'needs' if limit.is_demand else 'allows'} {limit.amount}"
        else:
            relation = ">=" if limit.is_demand else "<="
            text = f"{self._notation.count(limit.counted)} {relation} {limit.amount}"
        return text + f", counted {limit.times} times" * (limit.times > 1)

    def _constraints(self, statements: Sequence[int]) -> str:
        first, *others = self._statements.constraints(statements)
        if not others:
            return self._notation.text(first)
        scope = sorted(self._statements.scope(statements))
        shown = list(filter(self._notation.cells.is_own, scope))
        cells = self._notation.cells.text(shown or scope)
        span = self._source(statements[0]).span
        if span is not None and self._quotations[span]:
            return f"on {cells}"
        return f"{self._notation.text(first)} and {len(others):,} more like it, on {cells}"

    def _place(self, statements: Sequence[int]) -> str:
        """Their labels, and their loop variables or else their lines in a file that is kept."""
        sources = list(map(self._source, statements))
        labels = dict.fromkeys(f'"{label}"' for source in sources for label in source.labels)
        parts = [listed(list(labels), _MOST_INSTANCES)]
        if sources[0].span is not None:
            parts.append(_bindings_text([source.bindings for source in sources]))
        elif not self._is_temporary:
            constraints = self._statements.model.constraints
            lines = ValueSet(constraints[i].line for i in self._statements.constraints(statements))
            parts.append(f"line{'s' * (lines.size > 1)} {set_text(lines)}")
        text = ", ".join(filter(None, parts))
        return text and f"{text}: "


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
    return f"{text}: {listed(pieces, _MOST_INSTANCES)}."


def _bindings_text(instances: Sequence[_Bindings]) -> str:
    """As in `n = 1..25, v = 2`."""
    pieces = []
    for names, alike in groupby(instances, lambda bindings: [name for name, _ in bindings]):
        points = [[value for _, value in bindings] for bindings in alike]
        try:
            numbers = [tuple(map(int, point)) for point in points]
            points = [list(map(set_text, box)) for box in boxes(numbers)]
        except ValueError:
            pass
        pieces += [", ".join(map("{} = {}".format, names, point)) for point in points]
    return listed(pieces, _MOST_INSTANCES, "; ")
