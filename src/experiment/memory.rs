//! The size of a run, from its first mesh alone. The memory follows what the solver allocates, part by part.

use crate::{
    Krylov, Local, Mesh, Method, Precision, Preconditioner, Residual,
    basis::degree_ladder,
    fem::shape_len,
    mesh::topology::Entity,
    multigrid::{Algebraic, Cholesky, Count, Floor, Outline, Rung},
    simd::Real,
};

/// The program itself, and the threads' scratch.
const BASE: f64 = 6e6;

#[derive(Clone, Debug)]
pub(super) struct Size {
    dim: usize,
    /// The vertices, edges, faces and cells of the first mesh, by their dimension.
    entities: [f64; 4],
    finest: Rung,
    /// Whether μ is stored at every quadrature point.
    varying_mu: bool,
}

impl Size {
    pub fn new(mesh: &Mesh, levels: usize, degree: usize, varying_mu: bool) -> Self {
        let (mut seen, mut entities) = (vec![false; mesh.topology.entity_count], [0.0; 4]);
        for cell in 0..mesh.cell_count() {
            for (entity, &number) in Entity::all(mesh.dim()).zip(mesh.topology.entities(cell)) {
                entities[entity.dim()] += f64::from(!std::mem::replace(&mut seen[number as usize], true));
            }
        }
        Self { dim: mesh.dim(), entities, finest: (levels - 1, degree), varying_mu }
    }

    pub fn dofs(&self) -> f64 {
        self.nodes(self.finest)
    }

    /// Refinement puts the same lattice on every entity of the first mesh.
    fn nodes(&self, (mesh, degree): Rung) -> f64 {
        let inner = (degree << mesh) as f64 - 1.0;
        self.entities.iter().zip(0..).map(|(count, dim)| count * inner.powi(dim)).sum()
    }

    fn cells(&self, mesh: usize) -> f64 {
        self.entities[self.dim] * self.power(1 << mesh)
    }

    fn power(&self, base: usize) -> f64 {
        (base as f64).powi(self.dim as i32)
    }

    /// The peak, in bytes, if the outer iteration keeps the vectors of so many steps, and a GMRES on level 1 those of `coarse_steps`.
    pub fn bytes(&self, method: &Method, steps: usize, coarse_steps: usize) -> u64 {
        let per_cell = 4.0 * (self.power(2) + self.power(3)) + self.power(2);
        let meshes: f64 =
            (0..=self.finest.0).map(|mesh| 24.0 * self.nodes((mesh, 1)) + per_cell * self.cells(mesh)).sum();
        let steps = steps as f64;
        // Beside the method's own: the load, the solution, and a copy of it to look at.
        let vectors = 3.0
            + match (method.solver, method.residual) {
                (Krylov::Gmres, Residual::True) => 2.0 * steps + 1.0,
                (Krylov::Gmres, Residual::Preconditioned) => steps + 2.0,
                (Krylov::Cg | Krylov::Fcg, _) => 4.0,
                (Krylov::Richardson, _) => 2.0,
            };
        let hessenberg = if method.solver == Krylov::Gmres { 4.0 * steps * steps } else { 0.0 };
        // Boundary conditions are not known yet, so every node counts as an unknown.
        let count = |rung| Count { nodes: self.nodes(rung), unknowns: self.nodes(rung) };
        let outline = Outline::new(method, self.dim, self.finest, &count);
        let preconditioner = match (method.preconditioner, method.precision) {
            (Preconditioner::None, _) => 0.0,
            (Preconditioner::Diagonal, _) => 8.0 * self.dofs(),
            (_, Precision::Double) => self.cycle(&outline, coarse_steps, 8.0),
            (_, Precision::Mixed) => {
                self.cycle(&outline, coarse_steps, 4.0) + 8.0 * self.dofs() + self.shapes(self.finest.0, 4.0)
            }
        };
        // The problem holds its own copy of the meshes, which the allocator seldom gives back.
        let kept = BASE + 2.0 * meshes + self.operator(self.finest, 8.0) + preconditioner;
        (kept + 8.0 * vectors * self.dofs() + hessenberg) as u64
    }

    /// The geometry of each cell, in numbers of `word` bytes.
    fn shapes(&self, mesh: usize, word: f64) -> f64 {
        shape_len(self.dim) as f64 * word * self.cells(mesh)
    }

    fn operator(&self, (mesh, degree): Rung, word: f64) -> f64 {
        let per_node = if self.varying_mu { 12.0 } else { 4.0 };
        let (nodes, inner) = (self.power(degree + 1), self.power(degree - 1));
        let surface = if inner < f32::LANES as f64 { nodes } else { nodes - inner };
        self.cells(mesh) * (12.0 + per_node * nodes + 4.0 * surface) + self.shapes(mesh, word)
    }

    /// Everything of a cycle but the operator and the vectors of its top level.
    fn cycle(&self, outline: &Outline, coarse_steps: usize, word: f64) -> f64 {
        let (top, last) = (outline.rungs[0], outline.rungs[outline.rungs.len() - 1]);
        let floor = match &outline.floor {
            Floor::Smooth => 0.0,
            Floor::Assembled => self.assembled(last, self.nodes(top)),
            Floor::Iterate(inner) => {
                self.cycle(inner, 0, word) + (2.0 * coarse_steps as f64 + 3.0) * word * self.nodes(last)
            }
        };
        let lower = outline.rungs[1..].iter().map(|&rung| self.operator(rung, word) + 2.0 * word * self.nodes(rung));
        let smoothers = outline.smoothed().iter().map(|&rung| self.smoother(outline, rung, word));
        word * self.nodes(top) + lower.chain(smoothers).sum::<f64>() + floor
    }

    fn smoother(&self, outline: &Outline, (mesh, degree): Rung, word: f64) -> f64 {
        let method = &outline.method;
        if !outline.has_patches(degree) {
            return 2.0 * word * self.nodes((mesh, degree));
        }
        let ladder = degree_ladder(degree).filter(|&q| method.cycles > 0 || q == degree);
        let local_level = |q: usize| {
            let operator = if q < degree { self.operator((mesh, q), word) } else { 0.0 };
            let stiffness = if method.local == Local::Harmonic { 3.0 * word } else { 0.0 };
            // The anchors of the surface numbers, and ω.
            let anchors = if q == degree {
                self.power(3) * (1.0 + self.dim as f64 / 3.0)
            } else {
                self.power(2) * (1.0 + self.dim as f64 / 2.0)
            };
            let by_slot = 4.0 * anchors.min(self.power(q + usize::from(q == degree))) + word;
            operator + word * self.nodes((mesh, q)) + (stiffness + by_slot * self.power(2)) * self.cells(mesh)
        };
        // Each cell lies in 2^dim patches, and each of those keeps its shape.
        let patches =
            self.power(2) * (self.shapes(mesh, word) + 16.0 * self.cells(mesh)) + 80.0 * self.nodes((mesh, 1));
        patches + ladder.map(local_level).sum::<f64>()
    }

    /// The entries as they are gathered and sorted, and the factor if there is a large one.
    fn assembled(&self, (mesh, degree): Rung, finest: f64) -> f64 {
        if !Algebraic::is_factored(self.dim, self.nodes((mesh, 1)), finest) {
            return 12.0 * (self.power(4) * self.cells(mesh) + self.power(3) * self.nodes((mesh, 1)));
        }
        let entries = self.cells(mesh) * self.power(degree + 1) * (self.power(degree + 1) + 1.0) / 2.0;
        32.0 * entries + 8.0 * Cholesky::fill(self.dim, self.nodes((mesh, degree)))
    }
}
