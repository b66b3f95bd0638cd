//! Point smoothers: polynomials in D⁻¹A.

use crate::{
    Krylov, Method,
    fem::Laplace,
    krylov::{Iteration, System},
    random::{Purpose, Random},
    simd::Real,
    vector,
};

const LANCZOS_STEPS: usize = 8;
/// Lanczos approaches the largest eigenvalue from below, and a polynomial amplifies what lies above its interval.
const SAFETY: f64 = 1.1;

/// Steps `d = keep d + push D⁻¹(b − A x)`, `x += d`.
pub(crate) struct PointSmoother<T> {
    inverse_diagonal: Vec<T>,
    /// `keep` and `push` for each step.
    steps: Vec<(T, T)>,
    direction: Vec<T>,
}

impl<T: Real> PointSmoother<T> {
    /// Without a given `omega`, the one that damps the upper half of the spectrum best.
    pub fn jacobi(laplace: &Laplace<T>, steps: usize, omega: Option<f64>) -> Self {
        let inverse_diagonal = laplace.inverse_diagonal();
        let omega = omega.unwrap_or_else(|| 4.0 / (3.0 * spectral_bound(laplace, &inverse_diagonal)));
        Self::new(inverse_diagonal, std::iter::repeat_n((0.0, omega), steps))
    }

    /// Chebyshev's polynomial of the fourth kind, which needs no lower end for its interval (Lottes, arXiv:2202.08830).
    pub fn chebyshev(laplace: &Laplace<T>, degree: usize) -> Self {
        let inverse_diagonal = laplace.inverse_diagonal();
        let bound = spectral_bound(laplace, &inverse_diagonal);
        let step = |k: f64| ((2.0 * k - 1.0).max(0.0) / (2.0 * k + 3.0), (8.0 * k + 4.0) / (2.0 * k + 3.0) / bound);
        Self::new(inverse_diagonal, (0..degree).map(|k| step(k as f64)))
    }

    fn new(inverse_diagonal: Vec<T>, steps: impl Iterator<Item = (f64, f64)>) -> Self {
        let steps = steps.map(|(keep, push)| (T::of(keep), T::of(push))).collect();
        Self { direction: vector::zeros(inverse_diagonal.len()), inverse_diagonal, steps }
    }

    /// Improves `x`, or with `from_zero` sets it. Returns the additions and multiplications that it took.
    pub fn smooth(&mut self, laplace: &Laplace<T>, b: &[T], x: &mut [T], image: &mut [T], from_zero: bool) -> f64 {
        let (inverse, d) = (&self.inverse_diagonal[..], &mut self.direction[..]);
        for (index, &(keep, push)) in self.steps.iter().enumerate() {
            if index == 0 && from_zero {
                vector::update([x, d], [b, inverse], move |_, [b, inverse]| [push * inverse * b; 2]);
                continue;
            }
            laplace.apply(x, image);
            vector::update([x, d], [b, inverse, image], move |[x, d], [b, inverse, image]| {
                let d = keep * d + push * inverse * (b - image);
                [x + d, d]
            });
        }
        let steps = self.steps.len() as f64;
        (steps - f64::from(u8::from(from_zero))) * laplace.operations() + steps * 6.0 * x.len() as f64
    }
}

/// A little more than the largest eigenvalue of D⁻¹A, from the Lanczos matrix that CG builds.
fn spectral_bound<T: Real>(laplace: &Laplace<T>, inverse_diagonal: &[T]) -> f64 {
    struct Scaled<'a, T: Real>(&'a Laplace<T>, &'a [T]);

    impl<T: Real> System<T> for Scaled<'_, T> {
        fn apply(&mut self, x: &[T], y: &mut [T]) {
            self.0.apply(x, y);
        }

        fn precondition(&mut self, r: &[T], z: &mut [T]) {
            vector::update([z], [r, self.1], |_, [r, inverse]| [r * inverse]);
        }
    }

    let mut random = Random::new(0, Purpose::Eigenvalue);
    // Weighted so that the modes of stiff and of soft regions are equally present.
    let noise =
        inverse_diagonal.iter().map(|&d| if d == T::ZERO { d } else { T::of(random.signed() / d.get().sqrt()) });
    let method = Method { solver: Krylov::Cg, max_iterations: LANCZOS_STEPS, tolerance: 1e-30, ..Method::default() };
    let mut system = Scaled(laplace, inverse_diagonal);
    let mut iteration = Iteration::new(&mut system, &method, noise.collect(), None);
    let mut largest: f64 = 1.0;
    while iteration.outcome.is_none() {
        iteration.step(&mut system);
        largest = iteration.ritz_values().into_iter().fold(largest, f64::max);
    }
    SAFETY * largest
}
