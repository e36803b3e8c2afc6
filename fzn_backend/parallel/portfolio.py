"""Workers that race for one solution, an optimum or a refutation, each in a style of its own."""

from collections.abc import Generator, Iterable, Iterator
from itertools import cycle
from typing import NamedTuple

from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.options import Options
from fzn_backend.parallel.members import Member, Solution
from fzn_backend.parallel.pool import Pool
from fzn_backend.parallel.team import Team, Worker
from fzn_backend.problem import Diagram
from propagator import Status
from propagator.sharing import improve

# After so many conflicts without a solution, a worker turns to the cubes.
_PATIENCE = 20_000
# Encoding runs in Python, and its clauses take far more memory than the propagator.
_MOST_EAGER_EDGES = 50_000


class Style(NamedTuple):
    strategy: str
    free_search: bool
    is_guided: bool = False

    def __str__(self) -> str:
        search = "free" if self.free_search else "programmed"
        return f"{self.strategy}, {search} search{', with the relaxation' * self.is_guided}"


def styles(first: LoadedProblem, options: Options, has_relaxation: bool) -> Iterator[Style]:
    """Endless styles for the helpers, with those least like the first worker's at the start.

    A strategy that was asked for by name is kept by all.
    """
    diagrams = [rule for rule in first.problem.constraints if type(rule) is Diagram]
    is_lazy = any(first.plan.choice(rule).strategy == "lazy" for rule in diagrams)
    other, same = ("propagate", "lazy") if is_lazy else ("lazy", "propagate")
    is_small = sum(rule.mdd.edge_count for rule in diagrams) <= _MOST_EAGER_EDGES
    eager = "eager" if is_small else other
    rotation = [
        Style(other, True),
        Style(same, not options.free_search),
        Style("auto", True, has_relaxation),
        Style(eager, True),
        Style(other, False),
        Style(same, True),
        Style(eager, False),
    ]
    for style in cycle(rotation):
        yield style if options.strategy == "auto" else style._replace(strategy=options.strategy)


def race(member: Member, team: Team[Solution], opening: Iterable[None]) -> Worker[Solution]:
    """`opening` pauses at solutions that the engine holds, as the relaxation's guidance does."""
    for solution in _solutions(member, team.pool, opening):
        yield [solution]
        if solution.objective is None:
            return False
        team.exchange.cut_upper(solution.objective - 1)
        member.loaded.demand_better_than(solution.objective)
    return True


def _solutions(member: Member, pool: Pool, opening: Iterable[None]) -> Iterator[Solution]:
    """Each must be forbidden before the next is asked for. They end with a proof."""
    for _ in opening:
        yield member.solution()
    proving = None
    while not (yield from _without_cube(member)):
        from fzn_backend.parallel.cubes import Proving  # most runs end sooner

        proving = proving or Proving(member)
        # Better solutions tend to lie near the last, in whichever cube, so one ends this turn.
        for found in pool.conquer(proving, until_found=True):
            yield from found
        if pool.is_exhausted:
            return


def _without_cube(member: Member) -> Generator[Solution, None, bool]:
    """Search for as long as solutions come. Returns whether none is left."""
    engine, objective = member.engine, member.loaded.objective
    if objective is not None:
        for _ in improve(engine, objective, _PATIENCE):
            yield member.solution()
    elif engine.solve(conflicts=_PATIENCE) is Status.SATISFIED:
        yield member.solution()
    return engine.status is Status.EXHAUSTED
