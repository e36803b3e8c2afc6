"""A lazy-clause-generation engine with explaining propagators for decision diagrams."""

from propagator.engine import FALSE, TRUE, Engine, Relation, Statistics, Status
from propagator.search import RestartSequence, ValueChoice, VariableChoice

__all__ = [
    "FALSE",
    "TRUE",
    "Engine",
    "Relation",
    "RestartSequence",
    "Statistics",
    "Status",
    "ValueChoice",
    "VariableChoice",
]
