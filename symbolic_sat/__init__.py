"""`mddsat sat`: a CNF decided by BDD, by ZDD elimination, as a tractable class, or by CaDiCaL."""
