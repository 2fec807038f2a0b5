//! A step on the CPU allocates nothing. This is a program of its own, as it replaces the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use meniscus::{BackendChoice, Case, Options, Simulation};

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: it is the system's allocator. The other methods go through these two.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const DROP_ON_SPHERE: &str = "
    domain = { size = [32, 32, 32], cells = [32, 32, 32] }
    liquid = { density = 1, viscosity = 0.2 }
    ambient = { density = 0.1, viscosity = 0.02 }
    interface.tension = 1
    boundary.x = 'periodic'
    solid = [{ shape = 'sphere', center = [16, 16, 9], radius = 7, contact_angle = 60, slip_length = 0.5 }]
    drop = [{ shape = 'sphere', center = [16, 16, 21], radius = 8 }]
    time.steps = 100";

fn allocations_until(simulation: &mut Simulation, step: u64) -> usize {
    let before = ALLOCATIONS.load(Ordering::Relaxed);
    while simulation.steps() < step {
        simulation.advance(f64::INFINITY, step - simulation.steps()).unwrap();
    }
    ALLOCATIONS.load(Ordering::Relaxed) - before
}

#[test]
fn a_step_allocates_nothing() {
    let mut options = Options::default();
    options.backend = BackendChoice::Cpu;
    // With more threads, one might do its first transform, and so make its working memory, only after the warm-up.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let timed = [
        "domain.gravity=[0, 0, '0.01 * sin(t)']",
        "solid.0.contact_angle='60 + z * sin(t)'",
        "boundary.y_min={ type = 'inlet', flow_rate = 'step(t - 0.5)' }",
        "boundary.y_max={ type = 'pressure', value = '0.01 * sin(x - t)' }",
    ];
    let counts = [&[][..], &["solver.scheme=explicit"], &["solver.scheme=semi_implicit"], &timed].map(|settings| {
        pool.install(|| {
            let case = Case::parse(DROP_ON_SPHERE, settings).unwrap();
            let mut simulation = Simulation::new(&case, &options).unwrap();
            allocations_until(&mut simulation, 8);
            (settings, allocations_until(&mut simulation, 24))
        })
    });
    assert!(ALLOCATIONS.load(Ordering::Relaxed) > 0, "the set-up should have been counted");
    assert!(counts.iter().all(|&(_, count)| count == 0), "{counts:?}");
}
