"""Diagrams, circuits and cardinality constraints as clauses, which are lists of integers.

Each encoder numbers its new variables from `top` + 1, and returns the next `top` as
`variable_count`. docs/encodings.md compares the encodings.

Diagrams. The strengths assume that each layer's exactly-one propagates completely, as the default
of `one_hot_domain` does, and that no variable is at two layers; the clauses are correct either way.
A nondeterministic diagram or `implied_by` keeps the strength. `equivalent_to` is only promised to
be correct: it turns `minimal` into `genminisat`, and a path encoding into `tseitin`. For a stronger
one, encode `choice(complement(mdd, domains), mdd)`, whose first layer is the condition. A word can
have several models under `minimal`, and under a path encoding of a nondeterministic diagram, so
enumerate over the literals of the values alone. `encode_bdd` is `genminisat` on two values, where
it is consistent. `complete-path` uses Kučera and Savický's exactly-one for P4, since the ladder of
Abío et al. is not propagation complete.

Circuits. N3 loses models of a circuit that is not smooth, so all but `base-nnf` smooth it first.
That takes a bit for each node and variable. `dnnf-urc` is also domain consistent on Booleans.
`level_function` and `cardinality` change the size, and not the strength.

Cardinality, after lecture 2 of Iser, Schreiber and Balyo, Practical SAT Solving. For n literals:

    function     name        new variables  clauses         propagation complete
    at_most_one  pairwise    0              n(n-1)/2        yes
                 tree        ⌈log n⌉        n⌈log n⌉        yes
                 ladder      n-1            3n-4            yes
                 linear      under n/2      3n-6            yes
    exactly_one  pairwise    0              one more        yes
                 tree        as above       one more        no, but domain consistent
                 ladder      as above       one more        no, but domain consistent
                 linear      under n/2      under 3.5n      yes
    at_most_k    direct      0              n choose k+1    yes
                 sequential  at most nk     at most 2nk+n   yes
                 parallel    at most 2n     at most 7n      no, and not consistent

Formulas. "tseitin" keeps the number of models, and "plaisted-greenbaum" only the models themselves.

Files. DIMACS needs its header, and no literal may exceed it. A c2d file may have more nodes than
its header declares, but not fewer, and the last is the root.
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
