// A disc-shaped repository 500 m down, in metres: x is the radius and y the height above the ground.
// gmsh -2 millennia.geo
radius = 300;  width = 2000;
cover = -350;  level = -500;  base = -1400;
fine = 14;     coarse = 250;

Point(1) = {0, base, 0};      Point(2) = {width, base, 0};  Point(3) = {width, cover, 0};
Point(4) = {width, 0, 0};     Point(5) = {0, 0, 0};         Point(6) = {0, cover, 0};
Point(7) = {0, level, 0};     Point(8) = {radius, level, 0};
For i In {1:6}
  Line(i) = {i, i + 1};
EndFor
Line(7) = {7, 1};  Line(8) = {3, 6};  Line(9) = {7, 8};

Curve Loop(1) = {1, 2, 8, 6, 7};  Plane Surface(1) = {1};
Curve Loop(2) = {3, 4, 5, -8};    Plane Surface(2) = {2};
Curve{9} In Surface{1};

Physical Surface("clay") = {1};
Physical Surface("cover") = {2};
Physical Curve("repository") = {9};
Physical Curve("base") = {1};
Physical Curve("sides") = {2, 3, 5, 6, 7};
Physical Curve("ground") = {4};

Field[1] = Distance;  Field[1].CurvesList = {9};  Field[1].NumPointsPerCurve = 100;
Field[2] = MathEval;  Field[2].F = Sprintf("Min(%g + 0.17 * F1, %g)", fine, coarse);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
