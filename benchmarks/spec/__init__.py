"""A runner for the conformance tests in libminizinc's tests/spec."""
