"""Diagrams, circuits and cardinality constraints as clauses, which are lists of integers.

Each encoder numbers its new variables from `top` + 1, and returns the next `top` as
`variable_count`. docs/encodings.md compares the encodings.
"""

from encoders.cardinality import at_most_k, at_most_one, exactly_one
from encoders.checker import Counterexample, find_counterexample
from encoders.cnf import Cnf, Size
from encoders.dimacs import parse_dimacs, read_dimacs, write_dimacs
from encoders.domains import LogDomain, OneHotDomain, log_domain, one_hot_domain
from encoders.formulas import encode_formula
from encoders.mdd.encodings import MDD_ENCODINGS, EncodedMdd, encode_bdd, encode_mdd
from encoders.mdd.sizes import mdd_encoding_size
from encoders.mdd.values import value_classes
from encoders.nnf.encodings import NNF_ENCODINGS, EncodedNnf, encode_nnf, nnf_encoding_size
from encoders.strength import Strength

__all__ = [
    "MDD_ENCODINGS",
    "NNF_ENCODINGS",
    "Cnf",
    "Counterexample",
    "EncodedMdd",
    "EncodedNnf",
    "LogDomain",
    "OneHotDomain",
    "Size",
    "Strength",
    "at_most_k",
    "at_most_one",
    "encode_bdd",
    "encode_formula",
    "encode_mdd",
    "encode_nnf",
    "exactly_one",
    "find_counterexample",
    "log_domain",
    "mdd_encoding_size",
    "nnf_encoding_size",
    "one_hot_domain",
    "parse_dimacs",
    "read_dimacs",
    "value_classes",
    "write_dimacs",
]
