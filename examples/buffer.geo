// A quarter of one of a row of parallel drifts, 40 m apart. The origin is at the centre of its canister.
//   gmsh -2 -order 2 buffer.geo
r[] = {0.525, 1.25, 4}; half = 20; height = 300;

Point(1) = {0, 0, 0};
For ring In {0:2}
  n = 10 * (ring + 1);
  Point(n) = {r[ring], 0, 0}; Point(n + 1) = {0, r[ring], 0};
  Circle(n) = {n, 1, n + 1};
  Transfinite Curve{n} = 9;
EndFor
Line(1) = {1, 10}; Line(2) = {11, 1}; Transfinite Curve{1, 2} = 3;
Curve Loop(1) = {1, 10, 2}; Plane Surface(1) = {1};

// The saturation changes fastest at the canister and on both sides of the wall, so the cells are thinnest there.
For n In {10:20:10}
  Line(n + 1) = {n, n + 10}; Line(n + 2) = {n + 1, n + 11};
  Curve Loop(n) = {n + 1, n + 10, -(n + 2), -n}; Plane Surface(n) = {n};
  Transfinite Surface{n}; Recombine Surface{n};
EndFor
Transfinite Curve{11, 12} = 13 Using Bump 0.4;
Transfinite Curve{21, 22} = 13 Using Progression 1.3;

Point(41) = {half, 0, 0}; Point(42) = {half, height, 0}; Point(43) = {0, height, 0};
Line(41) = {30, 41}; Line(42) = {41, 42}; Line(43) = {42, 43}; Line(44) = {43, 31};
Curve Loop(30) = {41:44, -30}; Plane Surface(30) = {30};
Field[1] = MathEval;
Field[1].F = "min(30, max(0.4, 0.28 * sqrt(x^2 + y^2)))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("canister") = {1}; Physical Surface("bentonite") = {10}; Physical Surface("clay") = {20, 30};
Physical Curve("wall") = {20};
