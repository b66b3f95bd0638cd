// A plate with three holes, in unstructured quadrilaterals.
// gmsh plate-with-holes.geo -2
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.45, 0.62, 0, 0.18};
Disk(3) = {1.05, 0.38, 0, 0.2};
Disk(4) = {1.6, 0.66, 0, 0.14};
BooleanDifference(5) = { Surface{1}; Delete; }{ Surface{2:4}; Delete; };
Recombine Surface{5};
Mesh.RecombinationAlgorithm = 3;
Mesh.MeshSizeMax = 0.1;
Mesh.MeshSizeFromCurvature = 14;
Mesh.Smoothing = 10;

e = 1e-3;
Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
Physical Curve("right") = Curve In BoundingBox{2 - e, -e, -e, 2 + e, 1 + e, e};
Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 2 + e, e, e};
Physical Curve("top") = Curve In BoundingBox{-e, 1 - e, -e, 2 + e, 1 + e, e};
Physical Curve("holes") = Curve In BoundingBox{e, e, -e, 2 - e, 1 - e, e};
Physical Surface("plate") = {5};
