"""A MiniZinc solver for models whose rules are decision diagrams."""
