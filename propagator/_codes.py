"""The kernel's enumerations by their public names. The numbers follow the C++ declarations."""

from collections.abc import Mapping
from typing import TypeVar

_Code = TypeVar("_Code")

RELATIONS = {"<=": 0, ">=": 1, "==": 2, "!=": 3}
RESTART_SEQUENCES = {"none": 0, "constant": 1, "linear": 2, "geometric": 3, "luby": 4}
VARIABLE_CHOICES = {
    "input_order": 0,
    "first_fail": 1,
    "anti_first_fail": 2,
    "smallest": 3,
    "largest": 4,
    "occurrence": 5,
    "most_constrained": 6,
    "max_regret": 7,
    "dom_w_deg": 8,
    "impact": 8,
}

_MIN, _MAX, _MIDDLE, _MEDIAN, _RANDOM, _MEAN, _FIRST_INTERVAL = range(7)
_EQUAL, _NOT_EQUAL, _AT_MOST, _ABOVE, _EITHER_SIDE = range(5)
VALUE_CHOICES = {
    "indomain": (_MIN, _EQUAL),
    "indomain_min": (_MIN, _EQUAL),
    "indomain_max": (_MAX, _EQUAL),
    "indomain_middle": (_MIDDLE, _EQUAL),
    "indomain_median": (_MEDIAN, _EQUAL),
    "indomain_random": (_RANDOM, _EQUAL),
    "indomain_split": (_MEAN, _AT_MOST),
    "indomain_reverse_split": (_MEAN, _ABOVE),
    "indomain_split_random": (_MEAN, _EITHER_SIDE),
    "indomain_interval": (_FIRST_INTERVAL, _AT_MOST),
    "outdomain_min": (_MIN, _NOT_EQUAL),
    "outdomain_max": (_MAX, _NOT_EQUAL),
    "outdomain_median": (_MEDIAN, _NOT_EQUAL),
    "outdomain_random": (_RANDOM, _NOT_EQUAL),
}


def code_of(name: str, codes: Mapping[str, _Code]) -> _Code:
    if name not in codes:
        raise ValueError(f"{name!r} is not one of {', '.join(codes)}")
    return codes[name]
