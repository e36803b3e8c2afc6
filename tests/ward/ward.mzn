% A roster for a hospital ward: who works which shift on each day of some weeks.
%
%     minizinc --solver mddsat ward.mzn ward.dzn
include "globals.mzn";

enum Nurse;
enum Shift = {Early, Late, Night, Off};
enum Weekday = {Mon, Tue, Wed, Thu, Fri, Sat, Sun};
set of Shift: Duty = Early..Night;

int: weeks;
set of int: Week = 1..weeks;
set of int: Day = 1..7 * weeks;            % day 1 is a Monday

array [Weekday, Duty] of int: needed;      % nurses on duty; one more is allowed by day
array [Nurse] of int: contract;            % shifts in the period, give or take one
array [Nurse] of set of Day: days_off;
set of Nurse: seniors;
set of Nurse: no_nights;

array [Nurse, Day] of var Shift: roster;

function Weekday: weekday(Day: d) = to_enum(Weekday, (d - 1) mod 7 + 1);
function var bool: works(Nurse: n, Day: d) = roster[n, d] != Off;

% Without a day off, a shift is never followed by an earlier one.
% Nights come two or three together, and two days off follow them.
constraint forall (n in Nurse) (
  regular(roster[n, ..], "(Early | Late* Off | Late* Night{2,3} Off Off)* Late* (Night{2,3})?"));

% Nobody comes in for a single day.
constraint forall (n in Nurse) (
  regular(roster[n, ..], "[^Off]* (Off+ [^Off]{2,})* Off* [^Off]?"));

% At most five shifts in any seven days, and at most four nights in any fourteen.
constraint forall (n in Nurse) (
  sliding_sum(0, 5, 7, [works(n, d) | d in Day]) /\
  sliding_sum(0, 4, 14, [roster[n, d] = Night | d in Day]));

% A weekend is worked whole or not at all, and everybody has one off.
constraint forall (n in Nurse) (
  forall (w in Week) (works(n, 7 * w - 1) = works(n, 7 * w)) /\
  exists (w in Week) (not works(n, 7 * w)));

constraint forall (n in Nurse) (
  sum (d in Day) (works(n, d)) in contract[n] - 1..contract[n] + 1 /\
  forall (d in days_off[n]) (not works(n, d)));
constraint forall (n in no_nights, d in Day) (roster[n, d] != Night);

% Every shift is covered, and a senior nurse leads the early one.
constraint forall (d in Day, s in Duty) (
  let { int: least = needed[weekday(d), s] } in
  count(roster[.., d], s) in least..least + (s != Night));
constraint forall (d in Day) (exists (n in seniors) (roster[n, d] = Early));

solve satisfy;

% One line of the roster: a name, then a cell of two characters for each day.
function string: line(string: name, array [int] of string: cells) =
  format_justify_string(-10, name) ++
  concat (d in Day) (
    if weekday(d) = Mon then " |" else "" endif ++ format_justify_string(2, cells[d])) ++ " |";

array [Shift] of string: letter = ["E", "L", "N", "."];
array [Weekday] of string: initial = ["M", "T", "W", "T", "F", "S", "S"];
string: rule = concat (i in 1..20 + 16 * weeks) ("-") ++ "\n";

output
  [format_justify_string(-10, "")] ++
  [" |" ++ format_justify_string(-14, " Week \(w)") | w in Week] ++ [" |\n"] ++
  [line("", [initial[weekday(d)] | d in Day]), " shifts\n", rule] ++
  [line(show(n) ++ if n in seniors then " *" else "" endif,
        [if d in days_off[n] then "x" else letter[fix(roster[n, d])] endif | d in Day]) ++
     show_int(4, sum (d in Day) (fix(roster[n, d]) != Off)) ++ "\n" | n in Nurse] ++
  [rule] ++
  [line(show(s), [show(sum (n in Nurse) (fix(roster[n, d]) = s)) | d in Day]) ++ "\n"
     | s in Duty] ++
  ["\nE early   L late   N night   . off   x off by request   * senior nurse\n"];
