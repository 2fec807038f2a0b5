//! Finds data races in the twins without needing luck: it runs a call's tiles, rows, items or groups one at a time, and
//! fails if one of them touches an entry that another writes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

/// Of each kernel, in one watch.
const WATCHED_CALLS: usize = 6;

#[derive(Default)]
struct Watch {
    calls: HashMap<&'static str, usize>,
    kernel: &'static str,
    entry_bytes: usize,
    /// The addresses that the call may write. Empty while none is watched.
    writable: Vec<Range<usize>>,
    unit: usize,
    /// For each address: the unit that touched it, unless several did, and whether it was written.
    touched: HashMap<usize, (Option<usize>, bool)>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// Watches the first calls of each kernel in `work`.
pub(crate) fn watch(work: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        WATCH.set(Some(Watch::default()));
        work();
    });
}

/// A call of this kernel starts, which may write these addresses.
pub(super) fn begin(kernel: &'static str, written: impl Iterator<Item = Range<usize>>, entry_bytes: usize) {
    WATCH.with_borrow_mut(|watch| {
        let Some(watch) = watch else { return };
        let calls = *watch.calls.entry(kernel).and_modify(|calls| *calls += 1).or_insert(1);
        watch.writable = written.filter(|_| calls <= WATCHED_CALLS || calls.is_power_of_two()).collect();
        (watch.kernel, watch.entry_bytes) = (kernel, entry_bytes);
        watch.touched.clear();
    });
}

pub(super) fn is_watching() -> bool {
    WATCH.with_borrow(|watch| watch.as_ref().is_some_and(|watch| !watch.writable.is_empty()))
}

pub(super) fn enter(unit: usize) {
    WATCH.with_borrow_mut(|watch| watch.iter_mut().for_each(|watch| watch.unit = unit));
}

/// An access of `count` values that is not atomic.
#[inline(never)]
pub(super) fn note<T>(start: *mut T, count: usize, is_write: bool) {
    WATCH.with_borrow_mut(|watch| {
        let Some(watch) = watch.as_mut().filter(|it| it.writable.iter().any(|range| range.contains(&start.addr())))
        else {
            return;
        };
        for address in (start.addr()..start.addr() + count * size_of::<T>()).step_by(watch.entry_bytes) {
            let (unit, is_written) = watch.touched.entry(address).or_insert((Some(watch.unit), false));
            (*unit, *is_written) = (unit.filter(|&unit| unit == watch.unit), *is_written || is_write);
            assert!(unit.is_some() || !*is_written, "{} has a data race, in unit {}", watch.kernel, watch.unit);
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::backend::kernels::walls::Combine;
    use crate::backend::{Device, Launch};
    use crate::grid::{End, Grid};

    #[test]
    #[should_panic = "walls/combine has a data race"]
    fn a_donor_that_is_also_a_target_is_found() {
        super::watch(|| {
            let mut device = Device::default();
            let table = device.stencils(2, &[3, 4, 0, 1, 2, 0, 3]).unwrap();
            let [weights, constants, values] = [2, 2, 5].map(|len| device.zeros(len).unwrap());
            let launch = Launch::new(Grid::new(2, [1; 3], [[End::Wall; 2]; 3]));
            device.run(launch.items(2), Combine { table, weights, constants, values });
        });
    }
}
