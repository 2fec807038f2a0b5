//! q_halo = ± q_source.

use crate::backend::cpu::prelude::*;
use crate::backend::device::halo::FLIP;
use crate::backend::kernels::walls::FillHalo;

impl Item for FillHalo {
    #[inline(always)]
    fn item<T: Real>(k: &FillHalo<Each<T>>, _: &Job, n: usize, _: &mut ()) {
        let source = k.pairs.index(2 * n + 1);
        let value = k.values.raw(source & !(FLIP as usize));
        k.values.set_raw(k.pairs.index(2 * n), if source >= FLIP as usize { -value } else { value });
    }
}
