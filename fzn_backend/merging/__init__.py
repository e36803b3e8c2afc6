"""Merge the rules over one sequence of variables into one diagram."""

from fzn_backend.merging.choices import with_choices
from fzn_backend.merging.copies import with_copies
from fzn_backend.merging.merger import Merged, merge

__all__ = ["Merged", "merge", "with_choices", "with_copies"]
