//! One call of a kernel, as a backend gets it.

use super::cpu::launch::Entry;
use super::launch::Launch;
use super::signature::{Argument, Over, Signature};
use super::span::Span;

pub(crate) struct Call<'a> {
    pub signature: &'static Signature,
    /// In f32 and f64.
    pub twins: [Entry; 2],
    pub launch: &'a Launch,
    pub arguments: &'a [Argument],
    pub spans: &'a [Span],
}

impl Call<'_> {
    /// The entries of argument `n` that the kernel may touch, if it is a buffer.
    pub fn needed(&self, n: usize) -> Option<usize> {
        let (field, entries) = (self.arguments[n].field()?, self.spans[n].entries(self.launch));
        let in_word = if matches!(self.arguments[n], Argument::Fractions(_)) { 2 } else { 1 };
        Some(entries.map_or(field.len, |entries| entries.div_ceil(in_word)))
    }

    /// Whether argument `n` is an earlier one again, as where it stands in for a buffer that goes unused.
    pub fn is_repeated(&self, n: usize) -> bool {
        self.arguments[..n].iter().any(|earlier| earlier.field() == self.arguments[n].field())
    }

    /// Twins index without checks, so a buffer that is too short must never reach one.
    pub fn assert_lengths(&self) {
        let kernel = self.signature.name;
        for (n, (argument, (name, _))) in self.arguments.iter().zip(self.signature.arguments).enumerate() {
            let (len, needed) = (argument.field().map(|field| field.len), self.needed(n));
            assert!(len >= needed, "{kernel}: `{name}` has {len:?} entries, and needs {needed:?}");
        }
        assert!(self.launch.halo == 0 || self.signature.can_fill_halo(), "{kernel}: it cannot fill a halo");
        let tiles = self.launch.tiles.filter(|_| self.signature.over == Over::Cells).map(|tiles| tiles.len);
        assert!(tiles.is_none() || tiles >= Span::Tiles.entries(self.launch), "{kernel}: too few tiles");
    }
}
