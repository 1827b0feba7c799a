// A quarter of the cross-section around a drift, in metres.
// gmsh -2 -order 2 creeping-drift.geo      (second order keeps the wall round)
radius = 2.5;  width = 50;
fine = 0.18;   coarse = 6;        // size of the cells at the wall and far away

Point(1) = {0, 0, 0};
Point(2) = {radius, 0, 0, fine};
Point(3) = {width, 0, 0, coarse};
Point(4) = {width, width, 0, coarse};
Point(5) = {0, width, 0, coarse};
Point(6) = {0, radius, 0, fine};

Line(1) = {2, 3};  Line(2) = {3, 4};  Line(3) = {4, 5};  Line(4) = {5, 6};
Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5};  Plane Surface(1) = {1};

Physical Surface("salt") = {1};
Physical Curve("symmetry") = {1, 4};
Physical Curve("side") = {2};
Physical Curve("top") = {3};
Physical Curve("wall") = {5};
