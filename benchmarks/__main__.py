"""`python -m benchmarks`."""

import signal
import sys

from benchmarks.command import main

# Solvers run in sessions of their own, out of a signal's reach: unwinding is what ends them.
for stop in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
    signal.signal(stop, lambda number, _: sys.exit(128 + number))

sys.exit(main())
