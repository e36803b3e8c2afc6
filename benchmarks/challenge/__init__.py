"""Scoring mddsat against Chuffed on the models of the MiniZinc Challenge.

Each model is taken from its newest year, and the whole `minizinc -f -i` command is timed. A model
on which Chuffed ends with an error is left out. The table shows a maximised objective negated. Only
missing runs are made, so pass `--again mddsat` after a change to the solver. Memory is the
peak of the solver alone.
"""
