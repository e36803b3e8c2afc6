"""The short way finds what Python's own finders would."""

import sys
from importlib.machinery import PathFinder

import pytest

import fzn_backend
from run_control.imports import find_directly


@pytest.fixture
def finder(monkeypatch):
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    find_directly("fzn_backend")
    return sys.meta_path[0]


def test_a_module_has_the_usual_spec(finder):
    asked = "fzn_backend.output", fzn_backend.__path__
    assert finder.find_spec(*asked) == PathFinder.find_spec(*asked)


@pytest.mark.parametrize(
    "name", ["fzn_backend.parser", "fzn_backend._kernel", "fzn_backend.absent", "other.output"]
)
def test_all_else_is_left_to_python(finder, name):
    assert finder.find_spec(name, fzn_backend.__path__) is None
