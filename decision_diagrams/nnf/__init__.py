"""Circuits in negation normal form: reading, writing, checking and smoothing them."""

from decision_diagrams.nnf.c2d import write_c2d
from decision_diagrams.nnf.circuit import Gate, Nnf
from decision_diagrams.nnf.reading import parse_nnf, read_nnf

__all__ = ["Gate", "Nnf", "parse_nnf", "read_nnf", "write_c2d"]
