//! Axisymmetric cases.

pub(super) mod impact;
pub(super) mod sphere;
pub(super) mod tube;
pub(super) mod waves;

/// The `[domain]` of a case of at least this size, with this many cells in a length of 1.
fn domain(size: [f64; 2], per_length: usize, more: &str) -> String {
    let cells = size.map(|length| (length * per_length as f64).ceil());
    let size = cells.map(|count| count / per_length as f64);
    format!("domain = {{ axisymmetric = true, size = {size:?}, cells = {cells:?}, {more} }}").replace(",  }", " }")
}
