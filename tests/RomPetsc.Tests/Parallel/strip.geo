// A block of salt with a long tail of clay. On four ranks, the first gets the salt and every condition.
//   gmsh -2 -format msh22 strip.geo
//   gmsh -2 -format msh22 -setnumber coarse 1 strip.geo -o two-cells.msh
DefineConstant[coarse = 0];
Point(1) = {0, 0, 0};  Point(2) = {2, 0, 0};  Point(3) = {8, 0, 0};
Point(4) = {8, 1, 0};  Point(5) = {2, 1, 0};  Point(6) = {0, 1, 0};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 5};
Line(5) = {5, 6};  Line(6) = {6, 1};  Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};   Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7};  Plane Surface(2) = {2};
Transfinite Curve{1, 5} = coarse ? 2 : 5;
Transfinite Curve{2, 4} = coarse ? 2 : 13;
Transfinite Curve{3, 6, 7} = coarse ? 2 : 4;
Transfinite Surface{1, 2};
If (coarse)
  Recombine Surface{1, 2};
EndIf
Physical Surface("salt") = {1};
Physical Surface("clay") = {2};
Physical Curve("floor") = {1};
Physical Curve("roof") = {5};
Physical Curve("drain") = {6};
