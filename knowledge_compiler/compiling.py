"""From files to an `Mddg`, within limits."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from cp_solver.errors import InputError
from decision_diagrams.text_files import FilePath
from knowledge_compiler.limits import LimitReached, Limits
from knowledge_compiler.mddg import Mddg
from knowledge_compiler.variables import Directory

ORDERINGS = ("betweenness", "dom-wdeg")


class Progress(NamedTuple):
    """How far a compilation is: its time, its nodes, and a rough share from 0 to 1."""

    seconds: float
    nodes: int
    done: float


def compile_files(
    *paths: FilePath,
    ordering: Literal["betweenness", "dom-wdeg"] = "betweenness",
    cache: bool = True,
    drop_universal: bool = True,
    variable_count: int | None = None,
    omit_unconstrained: bool = False,
    refuse_alike: bool = False,
    seconds: float | None = None,
    megabytes: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    warn: Callable[[str], object] = warnings.warn,
) -> Mddg:
    """Compile one XCSP, DIMACS, NNF or FlatZinc file, or a MiniZinc model with its data.

    `ordering` chooses the variable to decide next. `cache` and `drop_universal` turn off the reuse
    of components and the detection of constraints that always hold; no answer depends on these
    three. `variable_count` is for NNF in d4's format, which does not state it.
    `omit_unconstrained` leaves out the variables of an XCSP file that are in no constraint.
    `refuse_alike` makes it an error if a MiniZinc model is seen to print two solutions alike. Past
    `seconds`, or `megabytes` resident in the process, the search raises `LimitReached`. Bad input
    raises `FileError`. `progress` is called many times a second, and may raise to end the search.

    See `Mddg` for an example.
    """
    # These load the engine, which a program that only loads and queries need not wait for.
    from fzn_backend.model_files import file_error
    from knowledge_compiler.compiler import Settings, compile_network
    from knowledge_compiler.reading import Compiled, read

    if not paths:
        raise TypeError("compile_files needs at least one file")
    if ordering not in ORDERINGS:
        raise ValueError(f"{ordering!r} is not one of {', '.join(ORDERINGS)}")
    files, limits = [Path(path) for path in paths], Limits(seconds, megabytes)

    def poll(nodes: int, done: float) -> None:
        limits.check()
        if progress is not None:
            progress(Progress(limits.elapsed, nodes, done))

    try:
        source = read(
            files,
            variable_count,
            warn,
            omit_unconstrained=omit_unconstrained,
            refuse_alike=refuse_alike,
        )
        if not isinstance(source, Compiled):
            limits.check()
            settings = Settings(ordering == "betweenness", cache, drop_universal)
            source = Compiled(*compile_network(source, settings, poll))
        return Mddg(Directory(source.variables), source.graph)
    except InputError as error:
        raise file_error(files, error) from None
    except MemoryError:
        raise LimitReached("the memory ran out") from None
