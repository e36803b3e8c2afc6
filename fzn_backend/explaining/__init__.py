"""Why a model has no solution: a small set of its constraints that conflict."""

from fzn_backend.explaining.explanation import Explanation

__all__ = ["Explanation"]
