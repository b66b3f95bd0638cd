//! What to solve: −∇·(μ∇u) = f on a mesh, with its boundary conditions.

use std::collections::BTreeSet;

use crate::{Hierarchy, Point};

pub(crate) type Function<'a> = Box<dyn Fn(Point) -> f64 + Send + Sync + 'a>;

/// A coefficient. Constants are kept apart because they need no pass over the quadrature points.
pub(crate) enum Data<'a> {
    Constant(f64),
    Varying(Function<'a>),
}

pub(crate) enum Load<'a> {
    Source(Data<'a>),
    Random { seed: u64 },
}

/// The problem −∇·(μ∇u) = f in continuous elements of one degree.
///
/// It starts with f = 1, μ = 1, and u = 0 on the whole boundary. Names and values are checked when a solver is built.
pub struct Problem<'a> {
    pub(crate) hierarchy: Hierarchy,
    pub(crate) degree: usize,
    pub(crate) load: Load<'a>,
    pub(crate) mu: Data<'a>,
    /// Later entries win where regions overlap.
    pub(crate) region_mu: Vec<(String, Data<'a>)>,
    pub(crate) jumps: Vec<(usize, f64)>,
    pub(crate) dirichlet: Option<Function<'a>>,
    pub(crate) neumann: Vec<String>,
}

impl<'a> Problem<'a> {
    /// A problem on a [`Mesh`](crate::Mesh) or a [`Hierarchy`], with elements of `degree` from 1 to 15.
    pub fn new(mesh: impl Into<Hierarchy>, degree: usize) -> Self {
        Self {
            hierarchy: mesh.into(),
            degree,
            load: Load::Source(Data::Constant(1.0)),
            mu: Data::Constant(1.0),
            region_mu: Vec::new(),
            jumps: Vec::new(),
            dirichlet: None,
            neumann: Vec::new(),
        }
    }

    /// Sets f.
    pub fn rhs(self, f: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self { load: Load::Source(Data::Varying(Box::new(f))), ..self }
    }

    /// Sets f to a constant.
    pub fn constant_rhs(self, f: f64) -> Self {
        Self { load: Load::Source(Data::Constant(f)), ..self }
    }

    /// Replaces the load vector by numbers uniform in [0, 1), as in the paper.
    pub fn random_rhs(self, seed: u64) -> Self {
        Self { load: Load::Random { seed }, ..self }
    }

    /// Sets μ, which must be positive and finite, wherever no region has its own.
    pub fn mu(self, mu: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self { mu: Data::Varying(Box::new(mu)), ..self }
    }

    /// Sets μ to a constant wherever no region has its own. This is faster and smaller than a closure.
    pub fn constant_mu(self, mu: f64) -> Self {
        Self { mu: Data::Constant(mu), ..self }
    }

    /// Sets μ in a named region.
    pub fn region_mu(mut self, region: &str, mu: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        self.region_mu.push((region.to_owned(), Data::Varying(Box::new(mu))));
        self
    }

    /// Sets μ to a constant in a named region.
    pub fn constant_region_mu(mut self, region: &str, mu: f64) -> Self {
        self.region_mu.push((region.to_owned(), Data::Constant(mu)));
        self
    }

    /// Multiplies μ by `factor` in some cells of level 1. A cell that is listed twice counts once.
    pub fn jump(mut self, cells: &[usize], factor: f64) -> Self {
        self.jumps.extend(BTreeSet::from_iter(cells).into_iter().map(|&cell| (cell, factor)));
        self
    }

    /// Sets u on the boundary, except where that is [`Self::neumann`].
    pub fn dirichlet(self, u: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self { dirichlet: Some(Box::new(u)), ..self }
    }

    /// Lets no flux through a named part of the boundary.
    pub fn neumann(mut self, boundary: &str) -> Self {
        self.neumann.push(boundary.to_owned());
        self
    }
}
