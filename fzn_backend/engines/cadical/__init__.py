"""Search with PySAT's CaDiCaL, on the whole model as clauses."""

from fzn_backend.engines.cadical.search import CadicalSearch

__all__ = ["CadicalSearch"]
