"""Why a model has no solution: a small set of constraints that conflict, and what to give up."""

from fzn_backend.explaining.allowance import seconds_after
from fzn_backend.explaining.explanation import Explanation

__all__ = ["Explanation", "seconds_after"]
