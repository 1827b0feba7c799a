// A quarter of the cross-section around a heated cell, in metres.
// After a change, mesh it again:  gmsh -2 starter.geo      (-clscale 0.5 halves the cells' size)
radius = 0.5;  width = 30;
fine = 0.1;    coarse = 3;        // size of the cells at the wall and far away

Point(1) = {0, 0, 0, 1.5 * fine};
Point(2) = {radius, 0, 0, fine};
Point(3) = {width, 0, 0, coarse};
Point(4) = {width, width, 0, coarse};
Point(5) = {0, width, 0, coarse};
Point(6) = {0, radius, 0, fine};

Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};
Line(4) = {4, 5};  Line(5) = {5, 6};  Line(6) = {6, 1};
Circle(7) = {2, 1, 6};

Curve Loop(1) = {1, 7, 6};         Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, 5, -7};  Plane Surface(2) = {2};

// The case file refers to these names.
Physical Surface("cell") = {1};
Physical Surface("clay") = {2};
Physical Curve("symmetry") = {1, 2, 5, 6};
Physical Curve("side") = {3};
Physical Curve("top") = {4};
