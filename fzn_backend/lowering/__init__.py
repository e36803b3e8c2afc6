"""From a parsed `Model` to a `Problem`."""

from fzn_backend.lowering.pipeline import lower

__all__ = ["lower"]
