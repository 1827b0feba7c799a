// A quarter of the rock round the TSX tunnel, an ellipse 4.375 m wide and 3.5 m high.
//   gmsh -2 -order 2 tsx.geo
a = 2.1875; b = 1.75; side = 50; near = 0.12; far = 9;

Point(1) = {0, 0, 0, near};    Point(2) = {a, 0, 0, near};      Point(3) = {0, b, 0, near};
Point(4) = {side, 0, 0, far};  Point(5) = {side, side, 0, far}; Point(6) = {0, side, 0, far};
Ellipse(1) = {3, 1, 2, 2};  Line(2) = {2, 4};  Line(3) = {4, 5};  Line(4) = {5, 6};  Line(5) = {6, 3};
Curve Loop(1) = {1:5};  Plane Surface(1) = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("min(%g, %g + 0.13 * abs(sqrt(x^2 + (y * %g)^2) - %g))", far, near, a / b, a);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("granite") = {1};
Physical Curve("wall") = {1};  Physical Curve("symmetry") = {2, 5};  Physical Curve("far") = {3, 4};
