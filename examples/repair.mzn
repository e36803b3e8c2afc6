% A nurse calls in sick. Repair the published roster with the fewest changes.
%
%     mddsat solve repair.mzn ward.dzn published.dzn sick_call.dzn -o repaired.html
%
% Cover, rest, leave and granted wishes still hold. Fairness gives way, and overtime is allowed.
include "globals.mzn";

% From ward.dzn.
enum Nurse;
enum Day;
enum Shift = {Early, Late, Night, Off};
set of Shift: Duty = Early..Night;
set of Day: Saturday;
set of Day: Weekend = Saturday union {enum_next(Day, d) | d in Saturday};
array [Duty] of int: on_weekdays;
array [Duty] of int: at_weekends;
array [Nurse] of int: contract;
array [Nurse] of set of Day: leave;
array [Nurse] of set of Day: wishes;
set of Nurse: seniors;
set of Nurse: no_nights;

% From published.dzn, which `mddsat solve ward.mzn ward.dzn -o published.dzn` writes.
array [Nurse, Day] of Shift: roster;
array [Nurse] of int: weekends;
array [Nurse] of int: refused;

% From sick_call.dzn.
Nurse: sick;
set of Day: away;

array [Nurse, Day] of var Shift: repaired;
array [Nurse, Day] of var bool: changed;

function var bool: works(Nurse: n, Day: d) = repaired[n, d] != Off;

constraint forall (n in Nurse, d in Day) (changed[n, d] = (repaired[n, d] != roster[n, d]));

constraint :: "sick" forall (d in away) (not works(sick, d));

constraint :: "the past stays" forall (n in Nurse, d in Day where d < min(away)) (not changed[n, d]);

constraint :: "cover" forall (d in Day, s in Duty) (
  count(repaired[.., d], s) = if d in Weekend then at_weekends[s] else on_weekdays[s] endif);

constraint :: "a senior leads the early shift" forall (d in Day) (
  exists (n in seniors) (repaired[n, d] = Early));

constraint :: "at most two shifts of overtime" forall (n in Nurse) (
  sum (d in Day) (works(n, d)) <= contract[n] + 2);

constraint :: "leave and granted wishes" forall (n in Nurse, d in leave[n] union wishes[n]) (
  roster[n, d] = Off -> not works(n, d));

constraint :: "excused from nights" forall (n in no_nights, d in Day) (repaired[n, d] != Night);

constraint :: "rest between shifts" forall (n in Nurse) (
  regular(repaired[n, ..], "(Early | Late* Off | Late* Night{1,3} Off Off)* Late* (Night{1,3} Off?)?"));

constraint :: "five shifts in seven days" forall (n in Nurse) (
  sliding_sum(0, 5, 7, [works(n, d) | d in Day]));

solve minimize sum(changed);
