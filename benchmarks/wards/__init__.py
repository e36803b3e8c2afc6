"""The rostering field's benchmarks: models, converters and best-known values, but no data.

employee: T. Curtois and R. Qu, "Computational results on new staff scheduling benchmark
instances", 2014. inrc1: S. Haspeslagh, P. De Causmaecker, A. Schaerf and M. Stølevik, Annals of
Operations Research 218, 2014. The best-known values are from `benchmark/` of
wssuite/NurseScheduler at aef7513 (MIT; A. Legrain, J. Omer, S. Rosat).

The instance files state no licence, so they are not included. The employee lower bounds are
second-hand, and for inrc1 a single number is a best-known value taken as optimal. employee_plain
has no global constraint, and inrc1_flags and inrc1_two_costs state the same costs in other ways.
"""
