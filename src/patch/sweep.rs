//! The multiplicative sweep: gather, local residual, local solve and scatter, for one patch after another.

use std::sync::Arc;

use super::{
    batch::Batch,
    disjoint::Disjoint,
    local::{LocalCycle, LocalLevel, Vectors, count_steps, lanczos_start, lower_damping},
    star::{Star, coloured_stars},
};
use crate::{
    Error, Local, Method,
    basis::degree_ladder,
    cycle::{Pass, Phase, v_cycle},
    error::describe_point,
    fem::{Laplace, blocks_per_batch},
    parallel,
    random::{Purpose, Random},
    simd::{Real, Scratch},
    vector,
};

/// Nodes that a thread takes at a time: enough work to be worth handing over.
const GRAIN: usize = 1024;

pub(crate) struct PatchSmoother<T: Real> {
    /// The local hierarchy, by ascending degree.
    pub levels: Vec<LocalLevel<T>>,
    pub colours: Vec<Vec<Batch<T>>>,
    cycles: usize,
}

/// The steps of a visit to a patch, in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    /// The top level holds the global solution and right-hand side.
    Gathered,
    /// Its right-hand side is now the local residual.
    Residual,
    /// A phase of the local cycle, on one of its levels, is done.
    Local(Phase, usize),
}

impl<T: Real> PatchSmoother<T> {
    pub fn new(laplace: &Arc<Laplace<T>>, method: &Method) -> Result<Self, Error> {
        let (form, space) = (&laplace.form, laplace.space());
        let mut stars = coloured_stars(&space.domain, space.degree());
        let needs_boxes = method.local == Local::Cartesian && space.degree() > 1;
        if let Some(star) = stars.iter().flatten().find(|star| needs_boxes && !star.is_box) {
            return Err(Error::Input(format!(
                "local=cartesian needs every patch to be a box of {} cells round an interior vertex, and the patch of {} at {} is not; try local=harmonic",
                1 << space.dim(),
                star.members.len(),
                describe_point(space.mesh().vertices()[star.vertex])
            )));
        }

        let adapts = method.local == Local::Harmonic && method.omega.is_none() && space.degree() > 1;
        if adapts && method.cycles == 0 {
            count_steps(space.mesh(), stars.iter_mut().flatten());
        }
        let (mut levels, mut starts) = (Vec::<LocalLevel<T>>::new(), Vec::new());
        let mut random = Random::new(0, Purpose::Eigenvalue);
        for degree in degree_ladder(space.degree()).filter(|&degree| method.cycles > 0 || degree == space.degree()) {
            let laplace = if degree == space.degree() {
                laplace.clone()
            } else {
                Arc::new(Laplace::new(form.at_degree(degree)?))
            };
            let (below, inverse_diagonal) = (levels.last().map(|level| level.nodes.n - 1), laplace.inverse_diagonal());
            starts.extend(adapts.then(|| lanczos_start(&inverse_diagonal, &mut random)));
            levels.push(LocalLevel::new(laplace, inverse_diagonal, method.local, below, degree == space.degree()));
        }

        let omega = method.omega.unwrap_or(if method.local == Local::Harmonic { 0.7 } else { 0.5 });
        let slots = (blocks_per_batch(space.nodes_per_cell()) * T::LANES).max(1 << space.dim());
        let batch = |stars: &&[Star]| Batch::new(&levels, stars, omega);
        let mut colours: Vec<Vec<Batch<T>>> = Vec::new();
        for stars in &mut stars {
            let groups = group::<T>(stars, slots);
            let batches = parallel::map(groups.chunks(64), |groups| groups.iter().map(batch).collect::<Vec<_>>());
            colours.push(batches.into_iter().flatten().collect());
        }
        if adapts {
            lower_damping(&levels, &starts, colours.iter_mut().flatten());
        }
        Ok(Self { levels, colours, cycles: method.cycles.max(1) })
    }

    /// Improves `x` on every patch once. `from_zero` first sets it to zero.
    pub fn sweep(&self, b: &[T], x: &mut [T], from_zero: bool, backwards: bool) {
        if from_zero {
            vector::clear(x);
        }
        for step in 0..self.colours.len() {
            let colour = if backwards { self.colours.len() - 1 - step } else { step };
            self.sweep_colour(colour, b, x, from_zero && step == 0);
        }
    }

    /// Improves `x` on the patches of one colour. `is_zero` promises that it is zero on them so far.
    pub fn sweep_colour(&self, colour: usize, b: &[T], x: &mut [T], is_zero: bool) {
        // SAFETY: each batch goes to one thread, and `Route` keeps to the nodes of its patches, a block of rows at a time.
        #[allow(unsafe_code)]
        let (batches, x) = (&self.colours[colour], unsafe { Disjoint::new(x) });
        let nodes = batches[0].slots.len() * self.levels[self.levels.len() - 1].nodes.count;
        let run = (GRAIN / nodes).max(batches.len() / (32 * rayon::current_num_threads())).max(1);
        parallel::map(batches.chunks(run), |batches| {
            batches.iter().for_each(|batch| self.update(batch, b, x, is_zero, &mut |_, _| {}));
        });
    }

    /// Improves `x` on one batch, calling `hook` after each stage.
    pub fn visit(&self, batch: &Batch<T>, b: &[T], x: &mut [T], hook: &mut dyn FnMut(&LocalCycle<T>, Stage)) {
        // SAFETY: as in `sweep_colour`, with one thread.
        #[allow(unsafe_code)]
        let x = unsafe { Disjoint::new(x) };
        self.update(batch, b, x, false, hook);
    }

    fn update(
        &self,
        batch: &Batch<T>,
        b: &[T],
        x: Disjoint<T>,
        is_zero: bool,
        hook: &mut dyn FnMut(&LocalCycle<T>, Stage),
    ) {
        let top = self.levels.len() - 1;
        let nodes = &self.levels[top].nodes;
        let len = batch.blocks() * nodes.count;
        Scratch::with(LocalCycle::room(&self.levels, batch) + len, |mut scratch| {
            let old = scratch.take(len);
            let mut cycle = LocalCycle::new(&self.levels, batch, scratch);
            let Vectors { rhs, solution, .. } = &mut cycle.vectors[top];
            cycle.route.gather_inner(b, rhs);
            batch.sharing.split(nodes, rhs);
            if !is_zero {
                cycle.route.gather(x, solution);
                hook(&cycle, Stage::Gathered);
                cycle.deduct_solution(top);
                hook(&cycle, Stage::Residual);
            }
            let old = std::mem::replace(&mut cycle.vectors[top].solution, old);

            for round in 0..self.cycles {
                let first = if round == 0 { Pass::FromZero } else { Pass::Before };
                v_cycle(&mut cycle, top, first, &mut |cycle, phase, level| hook(cycle, Stage::Local(phase, level)));
            }

            // The copies of a shared node agree, so storing the new value from each of them counts it once.
            let new = &mut *cycle.vectors[top].solution;
            if !is_zero {
                crate::simd::pointwise!(new, old = old => new + old);
            }
            cycle.route.scatter(new, x);
        });
    }

    /// Additions and multiplications in one sweep.
    pub fn operations(&self) -> f64 {
        let residual = self.levels[self.levels.len() - 1].laplace.element.laplace_operations();
        let cycle: usize = self.levels.iter().map(LocalLevel::cycle_operations).sum();
        // With several steps there is only one level, so each is a whole cycle.
        let visits: usize = self.colours.iter().flatten().map(|batch| batch.used() * batch.steps).sum();
        visits as f64 * (self.cycles * (residual + cycle)) as f64
    }
}

/// Cuts a colour into batches of about `slots` cells that leave few lanes idle. Those of a batch are all boxes or
/// none, and take as many steps.
fn group<T: Real>(stars: &mut [Star], slots: usize) -> Vec<&[Star]> {
    stars.sort_by_key(|star| (!star.is_box, star.steps, star.members.len()));
    let mut groups = Vec::new();
    for mut rest in stars.chunk_by(|a, b| (a.is_box, a.steps) == (b.is_box, b.steps)) {
        while !rest.is_empty() {
            let room = slots.max(rest[0].members.len().next_multiple_of(T::LANES));
            let sizes =
                rest.iter().scan(0, |total, star| Some(*total + star.members.len()).inspect(|&sum| *total = sum));
            groups.extend(rest.split_off(..sizes.take_while(|&total| total <= room).count()));
        }
    }
    groups
}
