"""The strategies and encodings against each other: `python -m benchmarks.strategies`."""
