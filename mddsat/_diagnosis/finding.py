"""What a check reports."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    OK = "ok"
    NOTE = "note"  # models can still be solved
    FAULT = "FAULT"


class Finding(NamedTuple):
    verdict: Verdict
    fact: str
    cure: str = ""
