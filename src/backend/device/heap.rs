//! Keeps what the set-up has freed from adding to the peak of memory.

/// For fewer entries it is not worth the time.
const LARGE: usize = 1 << 18;

/// Before a buffer of this many entries is made, hands free memory back to the system. glibc would keep it.
pub(super) fn make_room(len: usize) {
    if len >= LARGE {
        // SAFETY: it touches only memory that is free.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        unsafe {
            libc::malloc_trim(0);
        }
    }
}
