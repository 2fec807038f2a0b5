//! What `mpirun`, `mpiexec` and `srun` tell a process through its environment.

const SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
const RANKS: [&str; 2] = ["PMI_RANK", "PMIX_RANK"];
/// PMIx gives no count, but Slurm does. It also sets this in jobs that use no MPI.
const SLURM_TASKS: [&str; 2] = ["SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"];

fn first_number(names: [&str; 2]) -> Option<usize> {
    names.into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

/// The fewest processes that the launcher can have started, or `None` if there is no launcher.
pub(super) fn processes() -> Option<usize> {
    let from_rank = || first_number(RANKS).map(|rank| first_number(SLURM_TASKS).unwrap_or(1).max(rank + 1));
    first_number(SIZES).or_else(from_rank)
}
