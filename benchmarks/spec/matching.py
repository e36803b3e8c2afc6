"""Comparing the values in a test's header with those in MiniZinc's JSON output."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from minizinc.json import MZNJSONDecoder
from minizinc.types import ConstrEnum

from benchmarks.spec.cases import Tagged
from benchmarks.timing import Solution

_RENAMED = {"_objective": "objective", "_output": "_output_item"}


def decoded(solution: Solution) -> Solution:
    """A solution with the names and the Python values that headers are written against."""
    values = json.loads(json.dumps(solution), cls=MZNJSONDecoder)
    return {_RENAMED.get(name, name): value for name, value in values.items()}


def solution_matches(expected: Mapping[str, Any], found: Solution) -> bool:
    return all(name in found and _matches(value, found[name]) for name, value in expected.items())


def same_solutions(expected: Sequence[Mapping[str, Any]], found: Sequence[Solution]) -> bool:
    """Whether the two lists are as long and cover each other, in any order."""
    return _cover(expected, found, solution_matches)


def _cover(
    expected: Sequence[Any], found: Sequence[Any], match: Callable[[Any, Any], bool]
) -> bool:
    return (
        len(expected) == len(found)
        and all(any(match(one, other) for one in expected) for other in found)
        and all(any(match(one, other) for other in found) for one in expected)
    )


def _matches(expected: Any, found: Any) -> bool:
    if isinstance(expected, Tagged):
        return _matches_tagged(expected, found)
    if isinstance(expected, list):
        same_shape = isinstance(found, list) and len(expected) == len(found)
        return same_shape and all(map(_matches, expected, found))
    if isinstance(expected, dict):
        if isinstance(found, ConstrEnum):
            found = {"c": found.constructor, "e": found.argument}
        same_shape = isinstance(found, dict) and expected.keys() == found.keys()
        return same_shape and solution_matches(expected, found)
    return bool(expected == found)


def _matches_tagged(expected: Tagged, found: Any) -> bool:
    match expected.tag:
        case "Range":
            first, last = map(int, expected.value.split(".."))
            return bool(found == set(range(first, last + 1)))
        case "set":
            return bool(found == set(expected.value))
        case "Approx":
            numeric = isinstance(found, int | float)
            return numeric and math.isclose(float(expected.value), found, abs_tol=1e-6)
        case "Trim":
            return isinstance(found, str) and found.strip() == expected.value.strip()
        case "Unordered":
            return isinstance(found, list) and _cover(expected.value, found, _matches)
        case "ConstrEnum" | "AnonEnum":
            return type(found).__name__ == expected.tag and _matches(expected.value, vars(found))
    return False
