// A quarter ring, with quadrilaterals inside and triangles outside. As a solid it has hexahedra, prisms and tetrahedra.
DefineConstant[solid = 0];
Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0}; Point(3) = {3, 0, 0}; Point(4) = {5, 0, 0};
Point(5) = {0, 2, 0}; Point(6) = {0, 3, 0}; Point(7) = {0, 5, 0};
Circle(1) = {2, 1, 5}; Circle(2) = {3, 1, 6}; Circle(3) = {4, 1, 7};
Line(4) = {2, 3}; Line(5) = {3, 4}; Line(6) = {5, 6}; Line(7) = {6, 7};
Curve Loop(1) = {4, 2, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {5, 3, -7, -2}; Plane Surface(2) = {2};
Transfinite Curve{1, 2, 3} = 3; Transfinite Curve{4, 5, 6, 7} = 2;
Transfinite Surface{1, 2}; Recombine Surface{1};
If (solid)
  lining[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
  rock[] = Extrude {0, 0, 1} { Surface{2}; Layers{1}; Recombine; };
  cover[] = Extrude {0, 0, 1} { Surface{rock[0]}; Layers{1}; };
  Physical Volume("lining", 1) = {lining[1]};
  Physical Volume("rock", 2) = {rock[1], cover[1]};
  Physical Surface("wall", 3) = {lining[5]};
  Physical Surface("outer", 4) = {rock[3], cover[3]};
  Physical Surface("floor", 5) = {lining[2], rock[2], cover[2]};
Else
  Physical Surface("lining", 1) = {1};
  Physical Surface("rock", 2) = {2};
  Physical Curve("wall", 3) = {1};
  Physical Curve("outer", 4) = {3};
  Physical Curve("floor", 5) = {4, 5};
EndIf
