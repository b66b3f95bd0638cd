// A quarter bend of a thick pipe with a straight leg, in hexahedra.
// gmsh pipe-bend.geo -3
bend = 1;
inner = 0.22;
outer = 0.42;
Point(1) = {bend, 0, 0};
For i In {0:3}
  Point(10 + i) = {bend + inner * Cos(i * Pi / 2), 0, inner * Sin(i * Pi / 2)};
  Point(20 + i) = {bend + outer * Cos(i * Pi / 2), 0, outer * Sin(i * Pi / 2)};
  Line(30 + i) = {10 + i, 20 + i};
EndFor
For i In {0:3}
  next = (i + 1) % 4;
  Circle(10 + i) = {10 + i, 1, 10 + next};
  Circle(20 + i) = {20 + i, 1, 20 + next};
  Curve Loop(1 + i) = {30 + i, 20 + i, -(30 + next), -(10 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{10:13, 20:23} = 4;
Transfinite Curve{30:33} = 3;
Transfinite Surface{1:4};
Recombine Surface{1:4};

arcs[] = {}; legs[] = {}; inlet[] = {}; outlet[] = {}; inside[] = {}; outside[] = {};
// Extrude returns the far face, the volume, and then a face for each curve of the loop.
For i In {1:4}
  arc[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface{i}; Layers{6}; Recombine; };
  leg[] = Extrude {0, -0.75, 0} { Surface{i}; Layers{3}; Recombine; };
  arcs[] += arc[1];
  legs[] += leg[1];
  outlet[] += arc[0];
  inlet[] += leg[0];
  outside[] += {arc[3], leg[3]};
  inside[] += {arc[5], leg[5]};
EndFor

Physical Surface("inlet") = inlet[];
Physical Surface("outlet") = outlet[];
Physical Surface("inside") = inside[];
Physical Surface("outside") = outside[];
Physical Volume("bend") = arcs[];
Physical Volume("leg") = legs[];
