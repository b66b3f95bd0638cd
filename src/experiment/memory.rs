//! The size of a run, from its first mesh alone. The memory follows what `Multigrid::new` builds, part by part.

use crate::{
    Coarse, Coarsening, Krylov, Local, Mesh, Method, Precision, Preconditioner, Residual, Smoother,
    basis::degree_ladder,
    mesh::topology::Entity,
    multigrid::{Algebraic, Cholesky},
};

/// The program itself, and the threads' scratch.
const BASE: f64 = 6e6;
/// The steps that an accurate solve on level 1 usually takes.
const COARSE_STEPS: f64 = 20.0;

/// The mesh of a level, counted from 0, and the degree on it.
type Level = (usize, usize);

#[derive(Clone, Debug)]
pub(super) struct Size {
    dim: usize,
    /// The vertices, edges, faces and cells of the first mesh, by their dimension.
    entities: [f64; 4],
    finest: Level,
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
    fn nodes(&self, (mesh, degree): Level) -> f64 {
        let inner = (degree << mesh) as f64 - 1.0;
        self.entities.iter().zip(0..).map(|(count, dim)| count * inner.powi(dim)).sum()
    }

    fn cells(&self, mesh: usize) -> f64 {
        self.entities[self.dim] * self.power(1 << mesh)
    }

    fn power(&self, base: usize) -> f64 {
        (base as f64).powi(self.dim as i32)
    }

    /// The peak, in bytes, if the outer iteration keeps the vectors of so many steps.
    pub fn bytes(&self, method: &Method, steps: usize) -> u64 {
        let per_cell = 4.0 * (self.power(2) + self.power(3)) + self.power(2);
        let meshes: f64 =
            (0..=self.finest.0).map(|mesh| 24.0 * self.nodes((mesh, 1)) + per_cell * self.cells(mesh)).sum();
        let steps = steps as f64;
        // Beside the method's own: the load, the solution, and three to make the report.
        let vectors = 5.0
            + match (method.solver, method.residual) {
                (Krylov::Gmres, Residual::True) => 2.0 * steps + 1.0,
                (Krylov::Gmres, Residual::Preconditioned) => steps + 2.0,
                (Krylov::Cg | Krylov::Fcg, _) => 4.0,
                (Krylov::Richardson, _) => 2.0,
            };
        let hessenberg = if method.solver == Krylov::Gmres { 4.0 * steps * steps } else { 0.0 };
        let preconditioner = match (method.preconditioner, method.precision) {
            (Preconditioner::None, _) => 0.0,
            (Preconditioner::Diagonal, _) => 8.0 * self.dofs(),
            (_, Precision::Double) => self.cycle(method, self.finest, 8.0),
            (_, Precision::Mixed) => self.cycle(method, self.finest, 4.0) + self.shapes(self.finest.0, 4.0),
        };
        // The problem holds its own copy of the meshes, which the allocator seldom gives back.
        let kept = BASE + 2.0 * meshes + self.operator(self.finest, 8.0) + preconditioner;
        (kept + 8.0 * vectors * self.dofs() + hessenberg) as u64
    }

    /// The geometry of each cell, in numbers of `word` bytes.
    fn shapes(&self, mesh: usize, word: f64) -> f64 {
        22.0 * word * self.cells(mesh)
    }

    fn operator(&self, (mesh, degree): Level, word: f64) -> f64 {
        let per_node = if self.varying_mu { 12.0 } else { 4.0 };
        let (nodes, inner) = (self.power(degree + 1), self.power(degree - 1));
        let surface = if inner < 16.0 { nodes } else { nodes - inner };
        self.cells(mesh) * (12.0 + per_node * nodes + 4.0 * surface) + self.shapes(mesh, word)
    }

    /// Everything of a cycle but the operator of its `top` level.
    fn cycle(&self, method: &Method, top: Level, word: f64) -> f64 {
        let degree = top.1;
        let lower = degree_ladder(degree).rev().skip(1).filter(|&q| q == 1 || method.smoother != Smoother::Patch);
        let by_degree = method.coarsening == Coarsening::Degree;
        let iterates =
            !by_degree && (method.coarse == Coarse::Gmres || method.coarse == Coarse::Auto && top.0 > 0 && degree > 1);
        let mut levels = vec![top];
        if by_degree {
            levels.extend(lower.map(|q| (top.0, q)));
            let is_dear = |&mesh: &usize| !Cholesky::is_cheap(self.dim, self.nodes((mesh + 1, 1)), self.dofs());
            levels.extend((0..top.0).rev().take_while(is_dear).map(|mesh| (mesh, 1)));
        } else {
            levels.extend((0..top.0).rev().map(|mesh| (mesh, degree)));
            levels.extend(lower.filter(|_| !iterates).map(|q| (0, q)));
        }
        let (&last, smoothed) = levels.split_last().expect("a cycle has its top level");
        let is_direct = method.coarse == Coarse::Auto && Algebraic::is_direct(self.dim, last.1, self.nodes(last));
        let bottom = if !iterates || is_direct {
            self.assembled(last, self.nodes(top))
        } else if method.coarse == Coarse::Gmres {
            self.smoother(method, last, word) + (4.0 * COARSE_STEPS + 6.0) * word * self.nodes(last)
        } else {
            let inner = Method { local: Local::Harmonic, ..Method::default() };
            self.cycle(&inner, last, word) + (2.0 * COARSE_STEPS + 3.0) * word * self.nodes(last)
        };
        let operators: f64 = levels[1..].iter().map(|&level| self.operator(level, word)).sum();
        let vectors: f64 = levels.iter().map(|&level| 3.0 * word * self.nodes(level)).sum();
        operators + vectors + smoothed.iter().map(|&level| self.smoother(method, level, word)).sum::<f64>() + bottom
    }

    fn smoother(&self, method: &Method, (mesh, degree): Level, word: f64) -> f64 {
        if method.smoother != Smoother::Patch || degree < self.finest.1 {
            return 2.0 * word * self.nodes((mesh, degree));
        }
        let ladder = degree_ladder(degree).filter(|&q| method.cycles > 0 || q == degree);
        let local_level = |q: usize| {
            let operator = if q < degree { self.operator((mesh, q), word) } else { 0.0 };
            let stiffness = if method.local == Local::Harmonic { 24.0 } else { 0.0 };
            operator + word * self.nodes((mesh, q)) + (stiffness + word * self.power(2)) * self.cells(mesh)
        };
        // Each cell lies in 2^dim patches, and each of those keeps its shape.
        let patches =
            self.power(2) * (self.shapes(mesh, word) + 16.0 * self.cells(mesh)) + 80.0 * self.nodes((mesh, 1));
        patches + ladder.map(local_level).sum::<f64>()
    }

    /// The entries as they are gathered and sorted, and the factor if there is a large one.
    fn assembled(&self, (mesh, degree): Level, finest: f64) -> f64 {
        if !Algebraic::is_factored(self.dim, self.nodes((mesh, 1)), finest) {
            return 12.0 * (self.power(4) * self.cells(mesh) + self.power(3) * self.nodes((mesh, 1)));
        }
        let entries = self.cells(mesh) * self.power(degree + 1) * (self.power(degree + 1) + 1.0) / 2.0;
        32.0 * entries + 8.0 * Cholesky::fill(self.dim, self.nodes((mesh, degree)))
    }
}
