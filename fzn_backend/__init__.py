"""`fzn-mddsat`: the FlatZinc front end. Only its command line is public."""
