//! Lowers ω on patches where a step of `harmonic` would amplify error: those with a nearly triangular cell.

use super::{Batch, LocalCycle, LocalLevel, Vectors};
use crate::{
    parallel,
    random::{Purpose, Random},
    simd::{Pack, Real, Scratch, SimdFloat, pointwise, vectorised},
};

/// The most that ω λmax(PA) may be. A step amplifies from 2 on; the rest is room for the estimate to be low.
const LIMIT: f64 = 1.6;
const POWER_STEPS: usize = 10;

/// Sets ω to at most `LIMIT / λmax(PA)` on each patch and level. It is fixed from then on, so the cycle stays linear.
pub(crate) fn lower_damping<'a, T: Real>(levels: &[LocalLevel<T>], batches: impl Iterator<Item = &'a mut Batch<T>>) {
    let mut random = Random::new(0, Purpose::Eigenvalue);
    let mut noise = |level: &LocalLevel<T>| {
        level.laplace.inverse_diagonal().iter().map(|d| T::of(random.signed() * d.get().sqrt())).collect()
    };
    let starts: Vec<Vec<T>> = levels.iter().map(&mut noise).collect();
    parallel::map(batches, |batch| {
        let mut damping = batch.damping.clone();
        Scratch::with(LocalCycle::room(levels, batch), |scratch| {
            let mut cycle = LocalCycle::new(levels, batch, scratch);
            for (index, level) in levels.iter().enumerate().filter(|(_, level)| level.nodes.n > 2) {
                let omegas: &mut [T] = bytemuck::cast_slice_mut(&mut damping[index * batch.blocks()..]);
                batch.gather_inner(
                    level.laplace.space(),
                    &level.nodes,
                    &starts[index],
                    cycle.vectors[index].solution,
                    cycle.scratch.lend(),
                );
                for (patch, largest) in batch.patches.iter().zip(largest_eigenvalues(&mut cycle, index)) {
                    omegas[patch.clone()].iter_mut().for_each(|omega| *omega = T::of(omega.get().min(LIMIT / largest)));
                }
            }
        });
        batch.damping = damping;
    });
}

/// The power method on PA for every patch at once, from the level's solution.
fn largest_eigenvalues<T: Real>(cycle: &mut LocalCycle<T>, level: usize) -> Vec<f64> {
    let (batch, nodes) = (cycle.batch, cycle.levels[level].nodes.count);
    let mut largest = Vec::new();
    for step in 1..=POWER_STEPS {
        cycle.multiply(level);
        let vectors = &mut cycle.vectors[level];
        vectors.rhs.copy_from_slice(vectors.spare);
        cycle.precondition(level);
        let Vectors { rhs: image, solution, spare, scale, .. } = &mut cycle.vectors[level];
        pointwise!(spare, scale = scale => spare * scale);
        if step == POWER_STEPS {
            largest =
                dots(batch, nodes, spare, image).zip(dots(batch, nodes, solution, image)).map(|(a, b)| a / b).collect();
        }
        // The eigenvalues are near 1, so ten steps need no rescaling.
        std::mem::swap(solution, spare);
    }
    largest
}

/// The product of a solution and a residual on each patch.
fn dots<'a, T: Real>(
    batch: &'a Batch<T>,
    nodes: usize,
    x: &[Pack<T>],
    r: &[Pack<T>],
) -> impl Iterator<Item = f64> + use<'a, T> {
    let mut sums = vec![Pack::<T>::zero(); batch.blocks()];
    vectorised!(simd => for (sum, (x, r)) in sums.iter_mut().zip(x.chunks_exact(nodes).zip(r.chunks_exact(nodes))) {
        let mut total = sum.load(simd);
        for (x, r) in x.iter().zip(r) {
            total = x.load(simd).mul_add(r.load(simd), total);
        }
        sum.store(total);
    });
    batch.patches.iter().map(move |patch| patch.clone().map(|slot| sums[slot / T::LANES][slot % T::LANES].get()).sum())
}
