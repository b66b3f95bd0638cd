//! What can be known of a problem from its first mesh, before anything large is allocated: its size, and the
//! properties by which a method is chosen.

use super::{
    coefficients::CellTerms,
    conditions::{Conditions, is_zero},
    system::check_degree,
};
use crate::{
    Error, Mesh, Point, Problem,
    basis::Basis,
    direct::FirstMesh,
    fem::{LevelSize, Metric, PointFields},
    mesh::point::determinant,
    smoother::STRONG_VARIATION,
    sparse::SEMI_COARSENED_ASPECT,
    tensor::lattice,
    vector,
};

/// At most about so many points are sampled for the variation of μ inside cells, which takes a few milliseconds.
const MOST_SAMPLES: usize = 100_000;
/// A cell is sheared if two of its sides meet at 30° or less.
const SHEARED: f64 = 2.0;
/// The shapes of cells are measured so many at a time.
const CELLS_AT_A_TIME: usize = 16384;

#[derive(Clone)]
pub(crate) struct Survey {
    pub first: FirstMesh,
    /// Of the finest level.
    pub size: LevelSize,
    /// Whether the mesh is the cells round one vertex.
    pub is_one_patch: bool,
    /// The largest c h² / μ on the finest mesh.
    pub reaction: f64,
    /// The ratio of the largest μ to the smallest.
    pub contrast: f64,
    /// The share of the finest cells in which μ varies strongly.
    pub cut_share: f64,
    /// The largest ratio of μ inside one of the finest cells.
    pub cut_contrast: f64,
    /// The shapes of the cells of level 1, as the equation sees them: with K in them.
    pub shapes: Shapes,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Shapes {
    /// The largest ratio of a cell's longest side to its shortest.
    pub aspect: f64,
    /// The largest [shear](Metric::shear).
    pub shear: f64,
    /// The share of the cells that are [`SHEARED`].
    pub sheared_share: f64,
    /// The share of the nodes that semi-coarsening would keep.
    pub semi_coarse_share: f64,
}

impl Survey {
    /// For the problem on its first mesh refined so many times, whatever further meshes it has itself.
    pub fn new(problem: &Problem, refinements: usize) -> Result<Self, Error> {
        Self::distorted(problem, refinements, 0.0)
    }

    /// The same, where the finest vertices will be moved by `distortion` times an edge.
    pub fn distorted(problem: &Problem, refinements: usize, distortion: f64) -> Result<Self, Error> {
        check_degree(problem.degree)?;
        let (conditions, terms) = (Conditions::new(problem)?, CellTerms::new(problem)?);
        let domain = conditions.domain(&problem.hierarchy.levels()[..1]);
        let (mesh, count) = (&domain.mesh, domain.mesh.cell_count());
        let stored: Vec<PointFields<bool>> = (0..count).map(|cell| terms.stored(mesh, cell)).collect();
        let share =
            |has: fn(&PointFields<bool>) -> bool| stored.iter().filter(|cell| has(cell)).count() as f64 / count as f64;
        let shares = PointFields {
            metric: share(|cell| cell.metric),
            mu: share(|cell| cell.mu),
            reaction: share(|cell| cell.reaction),
            robin: conditions.faces.iter().filter(|condition| !is_zero(condition.alpha)).count() as f64 / count as f64,
        };
        let shared_by_all = |vertex: &u32| (0..count).all(|cell| mesh.cell(cell).contains(vertex));
        let mut survey = Self {
            size: LevelSize::first(&domain, shares).at(refinements, problem.degree),
            is_one_patch: refinements == 0 && mesh.cell(0).iter().any(shared_by_all),
            first: FirstMesh::new(domain.clone()),
            reaction: 0.0,
            contrast: 1.0,
            cut_share: 0.0,
            cut_contrast: 1.0,
            shapes: Shapes::default(),
        };
        // Errors are ignored here, since a sample point need not be a quadrature point. The set-up checks those.
        let _ = survey.measure_cells(mesh, &terms).and_then(|()| survey.sample_mu(problem, &terms, distortion));
        Ok(survey)
    }

    /// Looks at each cell's centre.
    fn measure_cells(&mut self, mesh: &Mesh, terms: &CellTerms) -> Result<(), Error> {
        let (dim, degree, mut mus) = (mesh.dim(), self.size.degree as f64, Vec::new());
        let centre = [0, 1, 2].map(|axis| if axis < dim { 0.5 } else { 0.0 });
        for cells in Vec::from_iter(0..mesh.cell_count()).chunks(CELLS_AT_A_TIME) {
            let points: Vec<Point> = cells.iter().map(|&cell| mesh.position(cell, centre)).collect();
            let (mu, tensors) = (terms.mu.at(cells.iter().copied(), &points)?, terms.tensor.at(mesh, cells, &points)?);
            // A reaction that is singular at a centre says nothing against measuring the shapes.
            let reactions =
                terms.reaction.at(cells.iter().copied(), &points).unwrap_or_else(|_| vec![0.0; cells.len()]);
            for (index, &cell) in cells.iter().enumerate() {
                let (jacobian, mu) = (mesh.jacobian(cell, centre), mu[index] * terms.jumps[cell]);
                let metric = Metric::new(dim, jacobian, &tensors[index].rows);
                let is_long =
                    |&axis: &usize| metric.stiffness(axis) * SEMI_COARSENED_ASPECT.powi(2) < metric.largest_stiffness();
                let long_axes = (0..dim).filter(is_long).count() as i32;
                self.shapes.aspect = self.shapes.aspect.max(metric.aspect());
                self.shapes.shear = self.shapes.shear.max(metric.shear());
                self.shapes.sheared_share += f64::from(metric.shear() >= SHEARED) / mesh.cell_count() as f64;
                self.shapes.semi_coarse_share += degree.powi(long_axes - dim as i32) / mesh.cell_count() as f64;
                let reaction = reactions[index] * determinant(jacobian).abs() / (mu * metric.magnitude());
                self.reaction = self.reaction.max(reaction / (2.0 * self.size.refinements as f64).exp2());
                mus.push(mu * tensors[index].magnitude(dim));
            }
        }
        let (least, most) = vector::extremes(mus);
        self.contrast = most / least;
        Ok(())
    }

    /// Looks at the quadrature points of the finest cells in which μ varies, or of an even sample of them. Each cell is
    /// widened by as far as its vertices may move, since a jump along its faces will then cut it.
    fn sample_mu(&mut self, problem: &Problem, terms: &CellTerms, distortion: f64) -> Result<(), Error> {
        let mesh = &self.first.domain.mesh;
        let varies = |&cell: &usize| terms.mu.constant(cell).is_none() || terms.tensor.constant(cell).is_none();
        let (varying, dim) = (Vec::from_iter((0..mesh.cell_count()).filter(varies)), mesh.dim());
        let references: Vec<Point> =
            lattice(dim, &Basis::with(problem.degree, problem.quadrature).rule.points).collect();
        let side = (self.size.refinements as f64).exp2();
        let (each, all) = (side.powi(dim as i32), varying.len() as f64 * side.powi(dim as i32));
        let samples = all.min((MOST_SAMPLES / references.len()) as f64) as usize;
        if samples == 0 {
            return Ok(());
        }
        let (mut cells, mut points) = (Vec::new(), Vec::new());
        for sample in 0..samples {
            // Steps of the golden ratio spread the sample evenly, and do not alias with the rows of a grid.
            let index = if all > samples as f64 {
                ((sample as f64 * 0.618_033_988_749_895).fract() * all).floor()
            } else {
                sample as f64
            };
            let corner = [0, 1, 2].map(|axis| (index % each / side.powi(axis)).floor() % side);
            let cell = varying[(index / each) as usize];
            let place = |x: Point, axis: usize| {
                let (still, moved) =
                    (corner[axis] + x[axis], corner[axis] + x[axis] + distortion * (2.0 * x[axis] - 1.0));
                let stays = axis >= dim || mesh.topology.is_boundary_face(cell, 2 * axis + usize::from(moved > side));
                (if stays && !(0.0..=side).contains(&moved) { still } else { moved }) / side
            };
            cells.push(cell);
            points.extend(references.iter().map(|&x| mesh.position(cell, [0, 1, 2].map(|axis| place(x, axis)))));
        }
        let mut mu = terms.mu.at(cells.iter().copied(), &points)?;
        if !terms.tensor.is_identity() {
            mu.iter_mut()
                .zip(terms.tensor.at(mesh, &cells, &points)?)
                .for_each(|(mu, tensor)| *mu *= tensor.magnitude(dim));
        }
        let ratio =
            |values: &[f64]| Some(vector::extremes(values.iter().copied())).map_or(1.0, |(least, most)| most / least);
        let ratios = mu.chunks(references.len()).map(ratio);
        let cut = ratios.clone().filter(|&ratio| ratio >= STRONG_VARIATION).count();
        self.cut_contrast = ratios.fold(1.0, f64::max);
        self.cut_share = cut as f64 / samples as f64 * varying.len() as f64 / mesh.cell_count() as f64;
        self.contrast = self.contrast.max(ratio(&mu));
        Ok(())
    }
}
