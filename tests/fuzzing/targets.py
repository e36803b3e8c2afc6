"""Each target is a function from a seed to the words for what its case has reached."""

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
