// A square with a round inclusion, in triangles. Each becomes three quadrilaterals when it is read.
// gmsh inclusion.geo -2
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Disk(2) = {0.5, 0.5, 0, 0.25};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; };
Mesh.MeshSizeMax = 0.14;
Mesh.MeshSizeFromCurvature = 16;

e = 1e-3;
Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
Physical Curve("right") = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, e};
Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 1 + e, e, e};
Physical Curve("top") = Curve In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, e};
Physical Surface("inclusion") = {2};
Physical Surface("matrix") = {3};
