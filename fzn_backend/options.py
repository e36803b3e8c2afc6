"""What a run was asked to do."""

from typing import NamedTuple


class Options(NamedTuple):
    all_solutions: bool = False
    intermediate: bool = False
    solution_limit: int | None = None  # 0 means no limit
    free_search: bool = False
    statistics: bool = False
    verbose: bool = False
    seed: int = 0  # from 0 to 2**64 - 1
    time_limit_ms: int | None = None
    strategy: str = "auto"
    engine: str = "native"
