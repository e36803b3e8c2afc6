"""Each target is a function from a seed to the words for what its case has reached.

flatzinc, xcsp2, xcsp3, dimacs, c2d, d4: the readers.
models: up to 9 calls of any predicates.
tangles: up to 30 loose calls on 13 variables, for conflicts and learning.
extremes: domains of over 128 values, and constants up to 2^62.
unbounded: `models` with bounds dropped.
tilings: pieces that compete for cells, for the cover search.
rosters, schedules: rows under several rules, for merging and the relaxation.
large-schedules: 4 to 7 such rows, against `--engine cp-sat`.
explanations: models that are made unsatisfiable, with `--explain`.
counts: models through the compiler.

A case is a function of its seed, but for the timing of threads. It may take 10 s of CPU time.
"""

from functools import partial

from tests.fuzzing import solver
from tests.fuzzing.explaining import explanations
from tests.fuzzing.readers import READERS, check_case

TARGETS = {
    **{name: partial(check_case, name) for name in READERS},
    "models": solver.models,
    "tangles": solver.tangles,
    "extremes": solver.extremes,
    "unbounded": solver.unbounded,
    "tilings": solver.tilings,
    "rosters": solver.rosters,
    "schedules": solver.schedules,
    "large-schedules": solver.large_schedules,
    "explanations": explanations,
    "counts": solver.counts,
}
