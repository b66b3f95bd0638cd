// The block [0, 2] x [0, 1] x [0, 1]: hexahedra on the left, prisms on the right. Its groups overlap.
// make.sh saves it in each of Gmsh's formats.
Point(1) = {0, 0, 0, 2};
Extrude {0, 1, 0} { Point{1}; Layers{1}; }
left[] = Extrude {1, 0, 0} { Curve{1}; Layers{2}; Recombine; };
right[] = Extrude {1, 0, 0} { Curve{left[0]}; Layers{1}; };
solid[] = Extrude {0, 0, 1} { Surface{left[1], right[1]}; Layers{1}; Recombine; };

e = 1e-3;
Physical Volume("left half", 1) = solid[1];
Physical Volume("all", 2) = Volume{:};
Physical Surface("floor", 1) = {left[1], right[1]};
Physical Surface(5) = {left[1], Surface In BoundingBox{2 - e, -e, -e, 2 + e, 1 + e, 1 + e}};
Physical Point("origin", 1) = {1};
