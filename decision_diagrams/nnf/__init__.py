"""Circuits in negation normal form: reading, writing, checking and smoothing them."""

from decision_diagrams.nnf.c2d import write_c2d
from decision_diagrams.nnf.circuit import Gate, Nnf
from decision_diagrams.nnf.conversion import from_mdd
from decision_diagrams.nnf.reading import parse_nnf, read_nnf
from decision_diagrams.nnf.scopes import NotDecomposable, is_decomposable, is_smooth
from decision_diagrams.nnf.smoothing import smooth

__all__ = [
    "Gate",
    "Nnf",
    "NotDecomposable",
    "from_mdd",
    "is_decomposable",
    "is_smooth",
    "parse_nnf",
    "read_nnf",
    "smooth",
    "write_c2d",
]
