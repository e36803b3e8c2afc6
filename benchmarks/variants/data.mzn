% The data of the nurse family: one windows_*.dzn and one file of demand/.
int: n_nurses;
int: sched_period;
int: n_shifts;
set of int: nurses = 1..n_nurses;
set of int: period = 1..sched_period;
set of int: shifts = 1..n_shifts;
int: off = n_shifts + 1;
array [period, shifts] of int: nurses_coverage;

% Value v occurs between least[v] and most[v] times in any window[v] days in a row.
array [1..4] of int: least;
array [1..4] of int: most;
array [1..4] of int: window;
