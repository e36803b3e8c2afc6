"""Engines that search one problem on several threads, and pass on nogoods and bounds."""

from collections.abc import Iterator, Sequence

from propagator._kernel import Cancelled as Cancelled
from propagator._kernel import Exchange as Exchange
from propagator.engine import Engine, Status


def new_helper(first: Engine, exchange: Exchange, seed: int) -> Engine:
    """An empty engine that uses the same copy of each diagram as `first`.

    Until `share`, loading it gives the GIL to any thread that waits, and may raise `Cancelled`.
    """
    engine = Engine(seed=seed)
    engine._layouts = first._layouts
    engine._kernel.yield_to(exchange)
    return engine


def share(
    engine: Engine,
    exchange: Exchange,
    integers: Sequence[int],
    booleans: Sequence[int],
    objective: int | None,
) -> None:
    """Pass on short nogoods over these variables and literals, and the objective's bounds.

    Place by place, the lists must mean the same in all engines of the exchange. Whatever one engine
    is told may reach the others, so it must be told only what holds in every solution that is still
    wanted. A search now runs no signal handler, and raises `Cancelled` after `exchange.cancel()`.
    """
    engine._kernel.share(exchange, integers, booleans, objective)


def improve(engine: Engine, objective: int, conflicts: int) -> Iterator[None]:
    """As `Engine.minimize`, but it stops once a solution takes more than so many conflicts."""
    search = engine._kernel.minimization(objective)
    while True:
        engine._status = Status(engine._kernel.improve(search, conflicts))
        if engine.status is not Status.SATISFIED:
            return
        yield
