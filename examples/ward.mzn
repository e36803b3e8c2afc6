% Four weeks on a hospital ward: safe rest, fair nights and weekends, and as many wishes as can be.
%
%     mddsat solve ward.mzn ward.dzn -o roster.html
include "globals.mzn";

enum Nurse;
enum Day;
enum Shift = {Early, Late, Night, Off};
set of Shift: Duty = Early..Night;
set of Day: Saturday;
set of Day: Weekend = Saturday union {enum_next(Day, d) | d in Saturday};

array [Duty] of int: on_weekdays;          % nurses needed
array [Duty] of int: at_weekends;
array [Nurse] of int: contract;            % shifts in the period, give or take one
array [Nurse] of set of Day: leave;        % days off that are promised
array [Nurse] of set of Day: wishes;       % days off that are asked for
set of Nurse: seniors;
set of Nurse: no_nights;

array [Nurse, Day] of var Shift: roster;
array [Nurse] of var int: weekends;        % worked
array [Nurse] of var int: refused;         % wishes

function int: needed(Day: d, Shift: s) = if d in Weekend then at_weekends[s] else on_weekdays[s] endif;
function var bool: works(Nurse: n, Day: d) = roster[n, d] != Off;

constraint forall (n in Nurse) (
  weekends[n] = sum (d in Saturday) (works(n, d)) /\
  refused[n] = sum (d in wishes[n]) (works(n, d)));

% What the ward needs.

constraint :: "cover" forall (d in Day, s in Duty) (count(roster[.., d], s) = needed(d, s));

constraint :: "a senior leads the early shift" forall (d in Day) (
  exists (n in seniors) (roster[n, d] = Early));

% What is agreed with each nurse.

constraint :: "contract" forall (n in Nurse) (
  sum (d in Day) (works(n, d)) in contract[n] - 1..contract[n] + 1);

constraint :: "leave" forall (n in Nurse, d in leave[n]) (roster[n, d] = Off);

constraint :: "excused from nights" forall (n in no_nights, d in Day) (roster[n, d] != Night);

% Rest. No early shift follows a late one. Nights come two or three together, then two days off.

constraint :: "rest between shifts" forall (n in Nurse) (
  regular(roster[n, ..], "(Early | Late* Off | Late* Night{2,3} Off Off)* Late* (Night{2,3})?"));

constraint :: "no lone shift" forall (n in Nurse) (
  regular(roster[n, ..], "[^Off]* (Off+ [^Off]{2,})* Off* [^Off]?"));

constraint :: "five shifts in seven days" forall (n in Nurse) (
  sliding_sum(0, 5, 7, [works(n, d) | d in Day]));

constraint :: "whole weekends" forall (n in Nurse, d in Saturday) (
  works(n, d) = works(n, enum_next(Day, d)));

% Fairness: an equal share for each, rounded down or up.

function set of int: share(int: total, set of Nurse: among) =
  floor(total / card(among))..ceil(total / card(among));

constraint :: "fair nights" forall (n in Nurse diff no_nights) (
  count(roster[n, ..], Night) in share(sum (d in Day) (needed(d, Night)), Nurse diff no_nights));

constraint :: "fair weekends" forall (n in Nurse) (
  weekends[n] in share(card(Saturday) * sum(at_weekends), Nurse));

constraint :: "a mix of early and late" forall (n in Nurse, s in {Early, Late}) (
  count(roster[n, ..], s) >= 4);

solve minimize sum(refused);
