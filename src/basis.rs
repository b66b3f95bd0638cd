//! One dimension: Gauss–Lobatto nodes, Gauss quadrature and their matrices, on `[0, 1]`.

use std::{f64::consts::PI, sync::OnceLock};

use faer::{Mat, MatRef, Side};

/// The highest polynomial degree.
pub(crate) const MAX_DEGREE: usize = 15;

/// A quadrature rule.
#[derive(Clone)]
pub(crate) struct Rule<T = f64> {
    pub points: Vec<T>,
    pub weights: Vec<T>,
}

/// The Legendre polynomials of degree `n` and `n − 1` at `x`.
fn legendre(n: usize, x: f64) -> (f64, f64) {
    (1..=n).map(|k| k as f64).fold((1.0, 0.0), |(p, last), k| (((2.0 * k - 1.0) * x * p - (k - 1.0) * last) / k, p))
}

/// Newton's method from a Chebyshev point, which is close enough for ten steps to reach rounding.
fn root(start: f64, step: impl Fn(f64) -> f64) -> f64 {
    (0..10).fold(start, |x, _| x - step(x))
}

impl Rule {
    pub fn gauss(n: usize) -> Self {
        let slope = |x: f64| {
            let (p, last) = legendre(n, x);
            n as f64 * (last - x * p) / (1.0 - x * x)
        };
        let start = |i: usize| -(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
        let roots: Vec<f64> = (0..n).map(|i| root(start(i), |x| legendre(n, x).0 / slope(x))).collect();
        Self {
            points: roots.iter().map(|x| (1.0 + x) / 2.0).collect(),
            weights: roots.iter().map(|&x| 1.0 / ((1.0 - x * x) * slope(x).powi(2))).collect(),
        }
    }
}

fn lobatto(degree: usize) -> Vec<f64> {
    let step = |x: f64| {
        let (p, last) = legendre(degree, x);
        (x * p - last) / ((degree + 1) as f64 * p)
    };
    (0..=degree).map(|i| (1.0 + root(-(PI * i as f64 / degree as f64).cos(), step)) / 2.0).collect()
}

/// The Lagrange polynomials on `nodes` (columns) at `points` (rows).
pub(crate) fn interpolation(nodes: &[f64], points: &[f64]) -> Mat<f64> {
    Mat::from_fn(points.len(), nodes.len(), |i, j| {
        (0..nodes.len()).filter(|&k| k != j).map(|k| (points[i] - nodes[k]) / (nodes[j] - nodes[k])).product()
    })
}

/// The slopes of the Lagrange polynomials on `nodes` (columns) at those nodes (rows).
fn differentiation(nodes: &[f64]) -> Mat<f64> {
    let others = |i: usize| (0..nodes.len()).filter(move |&k| k != i).map(move |k| nodes[i] - nodes[k]);
    Mat::from_fn(nodes.len(), nodes.len(), |i, j| match i == j {
        true => others(i).map(f64::recip).sum(),
        false => others(i).product::<f64>() / others(j).product::<f64>() / (nodes[i] - nodes[j]),
    })
}

/// The Lagrange basis of one degree on Gauss–Lobatto nodes, with `degree + 1` Gauss points.
pub(crate) struct Basis {
    pub nodes: Vec<f64>,
    pub rule: Rule,
    /// From nodal values to values at the Gauss points.
    pub values: Mat<f64>,
    /// From nodal values to slopes at the Gauss points.
    pub slopes: Mat<f64>,
    /// From values at the Gauss points to slopes there.
    pub collocation: Mat<f64>,
    pub mass: Mat<f64>,
    pub stiffness: Mat<f64>,
}

/// Solutions of `K v = λ M v`, as M-orthonormal columns over all the nodes.
pub(crate) struct Modes {
    pub eigenvalues: Vec<f64>,
    pub vectors: Mat<f64>,
}

impl Basis {
    pub fn of(degree: usize) -> &'static Self {
        static BASES: [OnceLock<Basis>; MAX_DEGREE + 1] = [const { OnceLock::new() }; MAX_DEGREE + 1];
        BASES[degree].get_or_init(|| {
            let (nodes, rule) = (lobatto(degree), Rule::gauss(degree + 1));
            let (values, collocation) = (interpolation(&nodes, &rule.points), differentiation(&rule.points));
            let slopes = &collocation * &values;
            let gram = |m: &Mat<f64>| {
                Mat::from_fn(degree + 1, degree + 1, |i, j| {
                    (0..=degree).map(|q| rule.weights[q] * m[(q, i)] * m[(q, j)]).sum()
                })
            };
            Self { mass: gram(&values), stiffness: gram(&slopes), nodes, rule, values, slopes, collocation }
        })
    }

    /// The modes that vanish at the last node only.
    pub fn free_modes(&self) -> Modes {
        self.modes(Mat::identity(self.nodes.len(), self.nodes.len() - 1).as_ref())
    }

    /// The modes that vanish at both ends: first those that are even about the middle, then the odd ones.
    pub fn interior_modes(&self) -> Modes {
        let p = self.nodes.len() - 1;
        let [even, odd] = [(p / 2, 1.0), ((p - 1) / 2, -1.0)].map(|(count, sign)| {
            let mirrored = |node, k| {
                if node == k + 1 {
                    1.0
                } else if node == p - 1 - k {
                    sign
                } else {
                    0.0
                }
            };
            self.modes(Mat::from_fn(p + 1, count, mirrored).as_ref())
        });
        let split = even.eigenvalues.len();
        let vector = |i, m| if m < split { even.vectors[(i, m)] } else { odd.vectors[(i, m - split)] };
        Modes { vectors: Mat::from_fn(p + 1, p - 1, vector), eigenvalues: [even.eigenvalues, odd.eigenvalues].concat() }
    }

    /// The modes within the span of some columns.
    fn modes(&self, span: MatRef<f64>) -> Modes {
        let (masses, directions) = eigen((span.transpose() * &self.mass * span).as_ref());
        let unit = span * Mat::from_fn(masses.len(), masses.len(), |i, j| directions[(i, j)] / masses[j].sqrt());
        let (eigenvalues, rotation) = eigen((unit.transpose() * &self.stiffness * &unit).as_ref());
        Modes { eigenvalues, vectors: unit * rotation }
    }
}

/// The ascending eigenvalues and the eigenvectors of a small symmetric matrix with finite entries.
pub(crate) fn eigen(matrix: MatRef<f64>) -> (Vec<f64>, Mat<f64>) {
    if matrix.nrows() == 0 {
        return (Vec::new(), Mat::new());
    }
    let eigen = matrix.self_adjoint_eigen(Side::Lower).expect("a finite symmetric matrix has eigenvalues");
    (eigen.S().column_vector().iter().copied().collect(), eigen.U().to_owned())
}

/// The degrees of a p-hierarchy, ascending: those of 1, 3 and 7 below `degree`, then `degree`.
pub(crate) fn degree_ladder(degree: usize) -> impl DoubleEndedIterator<Item = usize> {
    [1, 3, 7].into_iter().filter(move |&lower| lower < degree).chain([degree])
}
