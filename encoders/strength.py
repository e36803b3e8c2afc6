"""What unit propagation can be relied on to find in an encoding."""

from enum import Flag


class Strength(Flag):
    """The properties of Abío et al., section 2.2. Each contains those that it implies.

    >>> Strength.CONSISTENT in Strength.DOMAIN_CONSISTENT
    True
    >>> Strength.DOMAIN_CONSISTENT in Strength.UNIT_REFUTATION_COMPLETE
    False
    """

    CORRECT = 1
    """The models, cut down to the constraint's variables, are the constraint's."""
    CONSISTENT = CORRECT | 2
    """Propagation refutes each assignment to the constraint's variables that has no model."""
    DOMAIN_CONSISTENT = CONSISTENT | 4
    """It also finds each literal of those variables that such an assignment implies."""
    UNIT_REFUTATION_COMPLETE = CONSISTENT | 8
    """Consistent for all variables, the new ones included."""
    PROPAGATION_COMPLETE = DOMAIN_CONSISTENT | UNIT_REFUTATION_COMPLETE | 16
    """Domain consistent for all variables, the new ones included."""
