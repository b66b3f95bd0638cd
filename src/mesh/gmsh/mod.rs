//! Reads meshes in Gmsh's MSH format: versions 1 to 2.2, 4.0 and 4.1, as text or binary.
//!
//! Triangles, tetrahedra and prisms are split into quadrilaterals or hexahedra. Physical groups of cells become the
//! mesh's regions, and those of faces its boundaries; a group without a name goes by its number.

mod assemble;
mod contents;
mod element;
mod faults;
mod format;
mod scanner;
mod split;
#[cfg(test)]
mod tests;
mod version2;
mod version4;

use super::Mesh;
use crate::Error;
use crate::limits::MESH_BYTES;
use faults::Refusal;
use scanner::Scanner;

/// The mesh in a file, and warnings about what was changed or ignored on the way.
///
/// A file that cannot be solved on is refused with the line or the element, and the cause.
pub fn read(bytes: &[u8]) -> Result<(Mesh, Vec<String>), Error> {
    inspect(bytes).map_err(|refusal| refusal.error)
}

/// As [`read`], with a picture of the cell at fault where there is one.
pub(crate) fn inspect(bytes: &[u8]) -> Result<(Mesh, Vec<String>), Refusal> {
    if bytes.len() > MESH_BYTES {
        return Err(Error::Mesh(format!("the mesh file is larger than the limit of {} MiB", MESH_BYTES >> 20)).into());
    }
    let bytes = crate::text::to_utf8(bytes);
    let mut scanner = Scanner::new(&bytes);
    let contents = format::read_sections(&mut scanner)?.ok_or_else(|| format::foreign(&bytes))?;
    assemble::assemble(&contents, &scanner)
}
