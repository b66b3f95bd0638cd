//! Threads. Work is cut into pieces that depend on the problem alone and sums keep their order, so results do not
//! depend on the number of threads.

use rayon::prelude::*;

/// Maps the pieces in order, on the pool if there is anything to share.
pub(crate) fn map<P: Send, R: Send>(pieces: impl Iterator<Item = P>, work: impl Fn(P) -> R + Sync) -> Vec<R> {
    if pieces.size_hint().1 == Some(1) || rayon::current_num_threads() == 1 {
        return pieces.map(work).collect();
    }
    // One dynamic call a piece keeps rayon's machinery from being compiled again for every caller.
    let work: &(dyn Fn(P) -> R + Sync) = &work;
    pieces.collect::<Vec<_>>().into_par_iter().with_max_len(1).map(work).collect()
}

/// Runs `work` on one of the pool's own threads, from where forks are much cheaper than from outside.
pub(crate) fn inside_pool<R: Send>(worthwhile: bool, work: impl FnOnce() -> R + Send) -> R {
    if worthwhile && rayon::current_num_threads() > 1 { rayon::scope(|_| work()) } else { work() }
}
