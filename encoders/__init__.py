"""Diagrams, circuits and cardinality constraints as clauses, which are lists of integers."""

from encoders.cnf import Cnf, Size
from encoders.dimacs import parse_dimacs, read_dimacs, write_dimacs
from encoders.mdd.encodings import MDD_ENCODINGS, EncodedMdd, encode_mdd
from encoders.mdd.sizes import mdd_encoding_size
from encoders.mdd.values import value_classes
from encoders.strength import Strength

__all__ = [
    "MDD_ENCODINGS",
    "Cnf",
    "EncodedMdd",
    "Size",
    "Strength",
    "encode_mdd",
    "mdd_encoding_size",
    "parse_dimacs",
    "read_dimacs",
    "value_classes",
    "write_dimacs",
]
