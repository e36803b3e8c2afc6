% A bicycle and its rules. Compile it once, then ask without search:
%
%   mddsat compile examples/configurator/bicycle.mzn -o bicycle.mddg
%   mddsat query bicycle.mddg --choose frame=Carbon --values
%   mddsat query bicycle.mddg --choose motor=true --minimize price:1
%
% form.py is an interactive form over the same model.

include "table.mzn";

enum Frame = {Steel, Aluminium, Carbon};
enum Style = {City, Touring, Road, Mountain};
enum Gears = {Single, Hub, Derailleur};
enum Brakes = {Rim, Disc};
enum Colour = {Black, Red, Silver};

var Style: style;
var Frame: frame;
var Gears: gears;
var Brakes: brakes;
var Colour: colour;
var {25, 32, 40, 55}: tyre_width;
var bool: motor;
var bool: rack;
var bool: lights;
var 0..5000: price;

% The models that the factory builds.
constraint table([style, frame, gears], [|
  City,     Steel,     Single     |
  City,     Steel,     Hub        |
  City,     Aluminium, Hub        |
  Touring,  Steel,     Hub        |
  Touring,  Steel,     Derailleur |
  Touring,  Aluminium, Derailleur |
  Road,     Steel,     Single     |
  Road,     Aluminium, Derailleur |
  Road,     Carbon,    Derailleur |
  Mountain, Aluminium, Derailleur |
  Mountain, Carbon,    Derailleur |]);

constraint style = Road <-> tyre_width = 25;
constraint style = Mountain <-> tyre_width = 55;
constraint motor \/ tyre_width > 40 -> brakes = Disc;
constraint motor -> lights /\ gears != Single;
constraint frame = Carbon -> not rack /\ colour != Silver;
constraint style = Touring -> rack;

array [Frame] of int: frame_price = [300, 450, 1400];
array [Gears] of int: gears_price = [40, 220, 160];
constraint price = frame_price[frame] + gears_price[gears]
  + 90 * (brakes = Disc) + 900 * motor + 45 * rack + 60 * lights;

solve satisfy;
