"""Compile a constraint network once, then count, configure and optimise it without search."""

from decision_diagrams.text_files import FileError
from knowledge_compiler.compiling import Progress, compile_files
from knowledge_compiler.limits import LimitReached
from knowledge_compiler.mddg import Mddg, Optimum
from knowledge_compiler.variables import QueryError

__all__ = [
    "FileError",
    "LimitReached",
    "Mddg",
    "Optimum",
    "Progress",
    "QueryError",
    "compile_files",
]
