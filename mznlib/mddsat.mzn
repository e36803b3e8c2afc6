% Annotations that choose how a constraint's diagram is solved, whatever `--strategy` says:
%
%   constraint regular(row, Q, S, d, q0, F) :: mddsat_eager;
annotation mddsat_propagate;
annotation mddsat_lazy;
annotation mddsat_eager;
