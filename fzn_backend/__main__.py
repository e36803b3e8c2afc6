"""`python -m fzn_backend` is `fzn-mddsat`."""

from fzn_backend.command import main

if __name__ == "__main__":
    main()
