predicate mddsat_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs);

predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  mddsat_sliding_sum(low, up, window_size, xs);
