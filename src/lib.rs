//! High-order matrix-free finite elements, solved by multigrid within multigrid.
