"""`python -m mddsat` is `mddsat`, and still runs in an environment that has been moved."""

import sys

from mddsat.command import main

if __name__ == "__main__":
    sys.exit(main())
