"""What unit propagation can be relied on to find in an encoding."""

from enum import Enum


class Strength(Enum):
    """The properties of Abío et al., section 2.2. The inputs are the constraint's own variables.

    >>> Strength.DOMAIN_CONSISTENT.implies(Strength.CONSISTENT)
    True
    >>> Strength.UNIT_REFUTATION_COMPLETE.implies(Strength.DOMAIN_CONSISTENT)
    False
    """

    CORRECT = "correct"
    """The models, cut down to the inputs, are those of the constraint."""
    CONSISTENT = "consistent"
    """Correct, and propagation refutes each partial assignment to the inputs that has no model."""
    DOMAIN_CONSISTENT = "domain consistent"
    """Consistent, and it finds each literal of an input that such an assignment implies."""
    UNIT_REFUTATION_COMPLETE = "unit refutation complete"
    """Consistent for all variables, the new ones included."""
    PROPAGATION_COMPLETE = "propagation complete"
    """Domain consistent for all variables, the new ones included."""

    def implies(self, other: "Strength") -> bool:
        """Whether every encoding with this property has the other."""
        if self in (other, Strength.PROPAGATION_COMPLETE) or other is Strength.CORRECT:
            return True
        return other is Strength.CONSISTENT and self is not Strength.CORRECT
