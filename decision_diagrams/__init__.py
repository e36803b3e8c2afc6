"""Multi-valued decision diagrams: building, reducing and combining them."""

from decision_diagrams.value_set import MAX_VALUE, ValueSet

__all__ = ["MAX_VALUE", "ValueSet"]
