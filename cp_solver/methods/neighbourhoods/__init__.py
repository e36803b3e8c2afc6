"""Large neighbourhood search for any problem with an objective (Shaw 1998)."""
