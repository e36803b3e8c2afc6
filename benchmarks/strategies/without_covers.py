"""`fzn-mddsat` with the cover search off, for which it has no flag."""

from cp_solver.methods import catalogue
from fzn_backend.command import main

if __name__ == "__main__":
    assert callable(catalogue._cover_search)
    catalogue._cover_search = lambda worker: None
    main()
