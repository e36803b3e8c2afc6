"""From rows that were found to their relaxation, and what `-v` says about it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cp_solver.constraints import NO_ORIGIN, Diagram
from cp_solver.parameters import Parameters
from cp_solver.rows.discovery import Found, Likeness
from cp_solver.rows.finding import NO_ROW, Source
from cp_solver.rows.formulation import Formulation, Formulator, take_divisor
from cp_solver.rows.linking import Link, Linker
from cp_solver.rows.operands import TooWide
from cp_solver.rows.parts import Parts


class Structure(NamedTuple):
    formulation: Formulation
    sources: Mapping[int, Source]
    merged_rules: int
    left_out: Sequence[tuple[int, str]]  # the origin of a constraint, and the reason
    is_linked: bool

    def diagrams(self, variables: int) -> Iterator[Diagram]:
        """Those of the rows whose layers are each one of so many first variables of the problem."""
        for group in self.formulation.groups:
            for row in group.rows:
                if len(row) == group.mdd.arity and all(
                    0 < variable < variables for variable in row
                ):
                    yield Diagram(group.mdd, row, None, NO_ORIGIN)

    def report(self, name_origins: Callable[[Sequence[int]], str]) -> Iterator[str]:
        groups, links = self.formulation.groups, self.formulation.links
        rows = sum(len(group.rows) for group in groups)
        if not groups:
            yield f"none, but a linear program with {len(links)} constraints"
            return
        yield f"{rows} rows in {len(groups)} groups, with {len(links)} linking constraints"
        layers = _spread([group.mdd.arity for group in groups])
        edges = _spread([group.mdd.edge_count for group in groups])
        resources = _spread([len(group.resources) for group in groups])
        size = f"{layers} layers, {edges} edges and {resources} resources"
        yield f"{self.merged_rules} rules merged; a row has {size}"
        origins: defaultdict[str, list[int]] = defaultdict(list)
        for origin, reason in self.left_out:
            origins[reason].append(origin)
        for reason, own in origins.items():
            where = name_origins(sorted(set(own) - {NO_ORIGIN}))
            yield f"{len(own)} left to the engine, as each {reason}" + (
                f": {where}" if where else ""
            )


def _spread(numbers: Sequence[int]) -> str:
    least, most = min(numbers), max(numbers)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def structure_of(
    found: Found,
    parameters: Parameters,
    *,
    needs_links: bool,
    fuses: bool = False,
    allowance: int | None = None,
) -> Structure | str:
    """The structure, or the reason that there is none. Raises `OutOfSteps` past so much work.

    If it `fuses`, and the rows are linked, a layer may stand for several variables.
    """
    finder = found.finder
    try:
        parts = Parts(finder, found.row_of, found.owners, parameters, allowance)
        divisor, offset = take_divisor(parts)
        links = Linker(parts).links
        is_cells = found.likeness is Likeness.CELLS
        is_linked = any(is_cells or _joins(link, parts) for link in links)
        if needs_links and not is_linked:
            return "no linear constraint links them"
        formulator = Formulator(parts, links, finder, fuses=fuses and is_linked)
        formulation = formulator.formulate(divisor, offset)
    except (OverflowError, TooWide):
        return "their numbers are too large"
    except MemoryError:
        return "their diagrams do not fit in memory"
    if formulation is None:
        return "their diagrams would be too large"
    return Structure(formulation, found.sources, formulator.merged_rules, parts.left_out, is_linked)


def _joins(link: Link, parts: Parts) -> bool:
    """Whether it joins two rows, a row and a scalar, or two layers of a lone row."""
    variables = parts.variables_of(link.total)
    rows = Counter(map(parts.row_of.__getitem__, variables))
    return len(rows) > 1 or (parts.is_lone and NO_ROW not in rows and len(variables) > 1)
