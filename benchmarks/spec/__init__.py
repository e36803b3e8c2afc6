"""A runner for the conformance tests in libminizinc's tests/spec.

Use a checkout at the compiler's own tag. Every test runs, whichever solvers it names, and its `-G
std` is dropped, since mddsat's library is under test.

right: a result that the test lists, or the expected status and optimum with a solution that Gecode
    accepts. A complete set of solutions must be the listed one or Gecode's.
wrong: any other result.
crash: an error on a model without float variables that compiles with the standard library.
unchecked: the result is not listed, and Gecode could not judge it.
timed out: no final result within the limit, and Gecode accepts what was printed.
skipped: tests of the compiler's output or errors, float models, and models for another solver.
"""
