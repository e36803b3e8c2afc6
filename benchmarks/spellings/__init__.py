"""Random rosters, each written in many ways, to see whether the spelling decides the time."""
