"""The last guard against a wrong answer: solutions are tested against the parsed model.

It shares no code with the lowering, the diagrams or the propagators.
"""

from fzn_backend.checker.solutions import Checker, holds

__all__ = ["Checker", "holds"]
