//! The one error type. Every message names the value and the cause.

/// Why a mesh, a problem or a method was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The mesh cannot be read or solved on.
    #[error("{0}")]
    Mesh(String),
    /// A cell turns inside out: its Jacobian changes sign.
    #[error("cell {cell} is folded: its Jacobian changes sign at {}", describe_point(*at))]
    #[non_exhaustive]
    Folded {
        /// The cell's index, from 0.
        cell: usize,
        /// Where it folds.
        at: [f64; 3],
    },
    /// Two cells lie on the same side of the face that they share: one of them is wholly inverted.
    #[error("cell {cell} is folded over its neighbour, cell {other}: they overlap at {}", describe_point(*at))]
    #[non_exhaustive]
    Overlapping {
        /// The later cell's index, from 0.
        cell: usize,
        /// The earlier cell's index.
        other: usize,
        /// The middle of the face.
        at: [f64; 3],
    },
    /// Three cells or more share one face.
    #[error("cell {cell} is the third to share the face at {}", describe_point(*at))]
    #[non_exhaustive]
    Branching {
        /// The third cell's index, from 0.
        cell: usize,
        /// The middle of the face.
        at: [f64; 3],
    },
    /// A setting or a coefficient is out of range, or does not suit the others.
    #[error("{0}")]
    Input(String),
}

/// A point for a message, to six digits.
pub(crate) fn describe_point(x: [f64; 3]) -> String {
    let [x, y, z] = x.map(|v| format!("{:?}", format!("{v:.5e}").parse().unwrap_or(v)).replace(".0e", "e"));
    let [x, y, z] = [&x, &y, &z].map(|v| v.strip_suffix(".0").unwrap_or(v));
    if z == "0" { format!("({x}, {y})") } else { format!("({x}, {y}, {z})") }
}
