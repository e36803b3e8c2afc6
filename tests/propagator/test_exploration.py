"""What an explorer does is tested through the compiler, whose kernel is its user."""

import pytest

from decision_diagrams import ValueSet
from propagator import Engine
from propagator.exploration import explorer_of


def test_an_explorer_takes_only_variables_of_its_engine():
    engine = Engine()
    x = engine.new_variable(ValueSet.interval(1, 3))
    explorer_of(engine, [x])
    with pytest.raises(ValueError, match="is not a variable of this engine"):
        explorer_of(engine, [x + 1])
