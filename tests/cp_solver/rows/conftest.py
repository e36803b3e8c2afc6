from itertools import islice

import pytest

from cp_solver.methods.clause_learning import ClauseLearning
from cp_solver.methods.cores import CoreSearch
from cp_solver.methods.neighbourhoods.search import NeighbourhoodSearch
from cp_solver.methods.rows.branch_and_price import BranchAndPrice
from cp_solver.methods.rows.local_search import LocalSearch
from cp_solver.methods.rows.neighbourhoods import Neighbourhoods
from tests.cp_solver.rows.spellings import UNROLLED
from tests.fzn_backend.native_runs import tune


@pytest.fixture(params=UNROLLED)
def alone(request, monkeypatch):
    """Branch and price is the only method, and stops after a while if it cannot close the gap."""
    for method in (ClauseLearning, CoreSearch, LocalSearch, Neighbourhoods, NeighbourhoodSearch):
        monkeypatch.setattr(method, "applies", lambda _: False)
    monkeypatch.setattr(BranchAndPrice, "wait_for_warmth", lambda _: iter(()))
    steps = BranchAndPrice.steps
    monkeypatch.setattr(BranchAndPrice, "steps", lambda self: islice(steps(self), 3000))
    tune(monkeypatch, unrolled_edges=UNROLLED[request.param], most_cut=1)
