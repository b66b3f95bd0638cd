// An L-shape in quadrilaterals that shrink towards the re-entrant corner, where the solution is singular.
// gmsh l-shape.geo -2
size = 0.25;
Point(1) = {0, 0, 0, size / 5};
Point(2) = {1, 0, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {-1, 1, 0, size};
Point(5) = {-1, -1, 0, size};
Point(6) = {0, -1, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Recombine Surface{1};
Mesh.RecombinationAlgorithm = 3;
Mesh.Smoothing = 10;

Physical Curve("corner") = {1, 6};
Physical Curve("outer") = {2:5};
Physical Surface("domain") = {1};
