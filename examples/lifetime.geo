// One of a row of parallel tunnels, 40 m apart and 500 m deep. The origin is at its centre.
//   gmsh -2 -order 2 lifetime.geo
radius = 1.5; lining = 0.25; half = 20; height = 200;
near = 0.4; far = 40;

Point(1) = {0, 0, 0, 2 * near};
For ring In {0:1}
  r = radius - ring * lining; n = 10 * (ring + 1);
  For k In {0:3}
    Point(n + k) = {r * Cos(k * Pi / 2), r * Sin(k * Pi / 2), 0, near};
  EndFor
  For k In {0:3}
    Circle(n + k) = {n + k, 1, n + (k + 1) % 4};
  EndFor
  Curve Loop(n) = {n:n + 3};
EndFor

Point(31) = {-half, -height, 0, far}; Point(32) = {half, -height, 0, far}; Point(33) = {half, 0, 0, 5};
Point(34) = {half, height, 0, far}; Point(35) = {-half, height, 0, far}; Point(36) = {-half, 0, 0, 5};
For k In {1:6}
  Line(30 + k) = {30 + k, 31 + k % 6};
EndFor
Curve Loop(30) = {31:36};

Plane Surface(1) = {20}; Plane Surface(2) = {10, 20}; Plane Surface(3) = {30, 10};
Point{1} In Surface{1};

// Cells grow with the distance from the wall.
Field[1] = MathEval;
Field[1].F = Sprintf("min(%g, %g + 0.3 * abs(sqrt(x^2 + y^2) - %g))", far, near * 0.75, radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

Physical Surface("core") = {1}; Physical Surface("ring") = {2}; Physical Surface("clay") = {3};
Physical Curve("wall") = {10:13}; Physical Curve("inside") = {20:23};
Physical Curve("base") = {31}; Physical Curve("top") = {34}; Physical Curve("sides") = {32, 33, 35, 36};
