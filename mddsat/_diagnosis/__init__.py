"""The checks of `mddsat doctor`. They change nothing, and need no kernel in order to run."""

import shutil
from collections.abc import Iterator

from mddsat._diagnosis import installation, minizinc
from mddsat._diagnosis.finding import Finding, Verdict

__all__ = ["Verdict", "findings"]


def findings() -> Iterator[Finding]:
    """The solve is left out after a fault, which it would only repeat less clearly."""
    is_sound = True
    for finding in _requirements():
        is_sound &= finding.verdict is not Verdict.FAULT
        yield finding
    if is_sound:
        yield minizinc.check_solving()


def _requirements() -> Iterator[Finding]:
    solver = installation.check_solver()
    yield solver
    yield installation.check_dependencies()
    yield installation.check_kernels()
    yield _check_graphviz()
    compiler = minizinc.check_version()
    yield compiler
    if Verdict.FAULT not in (solver.verdict, compiler.verdict):
        yield minizinc.check_registration()


def _check_graphviz() -> Finding:
    if dot := shutil.which("dot"):
        return Finding(Verdict.OK, f"Graphviz: {dot}")
    fact = "Graphviz's `dot` is not on PATH, so `mddsat draw` can write only .dot files."
    return Finding(Verdict.NOTE, fact, "Install Graphviz (on Debian: `apt-get install graphviz`).")
