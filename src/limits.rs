//! Every limit on what a user may bring. Past one, the refusal is immediate and allocates nothing large.

/// Bytes in a mesh file.
pub const MESH_BYTES: usize = 512 << 20;
/// Cells in a mesh file, counted after triangles, tetrahedra and prisms are split.
pub const MESH_CELLS: usize = 5_000_000;
/// Characters in a formula.
pub const FORMULA_LENGTH: usize = 10_000;
/// Brackets, calls, signs and powers inside one another in a formula.
pub const FORMULA_NESTING: usize = 100;
