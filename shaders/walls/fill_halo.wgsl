// q_halo = ± q_source.

// Marks a source whose value changes sign.
const FLIP: u32 = 0x80000000u;

fn at(n: u32) {
    let source = pairs[2u * n + 1u];
    let value = values[source & ~FLIP];
    values[pairs[2u * n]] = select(value, -value, source >= FLIP);
}
