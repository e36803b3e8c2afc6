"""The strategies and encodings against each other: `python -m benchmarks.strategies`.

`table` rebuilds Table 1 of On CNF Encodings of Decision Diagrams, on far smaller instances, which
end before an encoding repays its loading. `choice` compares `auto` with each single strategy, with
merging, the relaxation and the cover search off. Times are of `fzn-mddsat`, start-up and encoding
included.
"""
