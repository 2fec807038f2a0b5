//! Shares the chunks of a call between threads, and sends some home while other programs need their cores.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use crate::backend::signature::MAX_RESULTS;

/// The results of a part of a call, in the order of their declaration.
pub(crate) type Partial = [f64; MAX_RESULTS];

/// With fewer chunks, waking another thread costs more than it saves.
const CHUNKS_WORTH_SHARING: usize = 8;
/// A chunk that takes this much longer than the mean has lost its core for a while, and all have waited for it.
const STALL: Duration = Duration::from_micros(700);
/// If stalls take up this part of a `WATCH`, one thread stops for a `REST`.
const MOST_STALLED: f64 = 0.25;
const WATCH: Duration = Duration::from_millis(100);
const REST: Duration = Duration::from_secs(3);

/// The next of one thread's own chunks, in a cache line of its own. Others take them once they have none left.
#[derive(Default)]
#[repr(align(128))]
struct Cursor(AtomicUsize);

#[derive(Default)]
pub(super) struct Team {
    partials: Vec<Partial>,
    cursors: Vec<Cursor>,
    /// How many threads rest, and since when.
    resting: Option<(usize, Instant)>,
    watched: Duration,
    stalled: Duration,
}

#[derive(Clone, Copy)]
struct Shared(*mut Partial);

// SAFETY: each chunk is claimed once, and only its own entry is written.
unsafe impl Sync for Shared {}

impl Shared {
    fn set(&self, chunk: usize, partial: Partial) {
        // SAFETY: there is an entry for each chunk.
        unsafe { self.0.add(chunk).write(partial) }
    }
}

impl Team {
    /// Gives what `work` makes of each chunk.
    pub fn run(&mut self, chunks: usize, work: &(dyn Fn(usize) -> Partial + Sync)) -> &[Partial] {
        if self.partials.len() < chunks {
            self.partials.resize(chunks, [0.0; MAX_RESULTS]);
        }
        match if chunks >= CHUNKS_WORTH_SHARING { self.threads().min(chunks / 2) } else { 1 } {
            1 => (0..chunks).for_each(|chunk| self.partials[chunk] = work(chunk)),
            threads => self.share(chunks, threads, work),
        }
        &self.partials[..chunks]
    }

    fn threads(&mut self) -> usize {
        self.resting.take_if(|(_, since)| since.elapsed() > REST);
        rayon::current_num_threads().saturating_sub(self.resting.map_or(0, |(count, _)| count)).max(1)
    }

    fn share(&mut self, chunks: usize, threads: usize, work: &(dyn Fn(usize) -> Partial + Sync)) {
        self.cursors.resize_with(self.cursors.len().max(threads), Cursor::default);
        let (cursors, first) = (&self.cursors[..threads], |thread: usize| thread * chunks / threads);
        cursors.iter().enumerate().for_each(|(thread, cursor)| cursor.0.store(first(thread), Relaxed));
        let (partials, longest, started) = (Shared(self.partials.as_mut_ptr()), AtomicU64::new(0), Instant::now());
        on_each(0, threads, &|thread| {
            let (mut last, mut most) = (Instant::now(), Duration::ZERO);
            for owner in (thread..threads).chain(0..thread) {
                let claims = std::iter::repeat_with(|| cursors[owner].0.fetch_add(1, Relaxed));
                for chunk in claims.take_while(|&chunk| chunk < first(owner + 1)) {
                    partials.set(chunk, work(chunk));
                    let now = Instant::now();
                    (last, most) = (now, most.max(now - last));
                }
            }
            longest.fetch_max(most.as_nanos() as u64, Relaxed);
        });
        let (elapsed, longest) = (started.elapsed(), Duration::from_nanos(longest.into_inner()));
        // The others go on with the rest meanwhile, so only a chunk that fills most of the call has held them up.
        let is_stall = longest > STALL && 2 * longest > elapsed;
        self.watch(elapsed, if is_stall { longest } else { Duration::ZERO });
    }

    fn watch(&mut self, elapsed: Duration, stalled: Duration) {
        (self.watched, self.stalled) = (self.watched + elapsed, self.stalled + stalled);
        if self.watched > WATCH {
            if self.stalled > self.watched.mul_f64(MOST_STALLED) {
                self.resting = Some((self.resting.map_or(1, |(count, _)| count + 1), Instant::now()));
            }
            (self.watched, self.stalled) = (Duration::ZERO, Duration::ZERO);
        }
    }
}

/// Calls `work` with each number from `first` to before `end`, on as many threads as are free.
fn on_each(first: usize, end: usize, work: &(dyn Fn(usize) + Sync)) {
    if end - first == 1 {
        return work(first);
    }
    let middle = first.midpoint(end);
    rayon::join(|| on_each(first, middle, work), || on_each(middle, end, work));
}
