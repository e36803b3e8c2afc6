"""Pictures of diagrams, by Graphviz. Users reach this through `mddsat draw` and `mddsat.draw`."""
