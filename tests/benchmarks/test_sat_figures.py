"""The formulas and the tables behind the figures of `mddsat sat`."""

from math import perm

import pytest

from benchmarks import sat, sat_formulas
from benchmarks.errors import BenchmarkError
from encoders import Cnf
from tests.symbolic_sat.oracles import models


@pytest.mark.parametrize("by_hole", [False, True])
def test_pigeons_fit_in_as_many_ways_as_there_are_permutations(by_hole):
    for pigeons in (3, 4):
        cnf = sat_formulas.pigeonhole(3, pigeons, by_hole=by_hole)
        assert len(models(cnf)) == len(models(sat_formulas.shuffled(cnf, 1))) == perm(3, pigeons)


def test_a_row_ends_at_its_first_time_out(tmp_path):
    assert sat.zdd_table(sat.Bench(tmp_path, limit=0.001, plot=None)).count(">0.001") == 6


def test_an_unexpected_answer_is_an_error_and_not_a_time(tmp_path):
    bench = sat.Bench(tmp_path, limit=60, plot=None)
    bench.load(Cnf(1, [[1]]))
    with pytest.raises(BenchmarkError, match="expected exit code 20"):
        bench.run("", 20)
