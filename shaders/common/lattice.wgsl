// The two parts of a thin interface's φ/λ. `params.lattice` is S = sinh²(1/w).

// The bulk force for which tanh(s/w) is an exact solution along an axis, wherever it lies in its cell, after Finel et
// al., Phys. Rev. Lett. 121 (2018) 025501: −2 S C (1 − C²) / (1 + S (1 − C²)). Past ±1 it goes on as a line.
fn lattice_force(c: f32) -> f32 {
    let x = clamp(c, -1.0, 1.0);
    let well = params.lattice * (1.0 - x * x);
    return -2.0 * x * well / (1.0 + well) + 4.0 * params.lattice * (c - x);
}

// Σ L_a + (1/6) Σ L_a L_b of the kernel's `operand`: 9 points in a plane, and 19 in space.
fn isotropic_laplacian(i: u32) -> f32 {
    let twice = 2.0 * operand(i);
    var sides = 0.0;
    var corners = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let sa = stride(a);
        sides += operand(i + sa) + operand(i - sa) - twice;
        for (var b = 0u; b < a; b++) {
            let sb = stride(b);
            corners += (operand(i + sa + sb) + operand(i - sa - sb) - twice) + (operand(i + sa - sb) + operand(i - sa + sb) - twice);
        }
    }
    var sum = sides * f32(4u - DIM) / 3.0 + corners / 6.0;
    if (ROUND) {
        // L_x has the term (1/r) ∂/∂r too.
        let s = stride(1u);
        let beside = (operand(i + s + 1u) - operand(i + s - 1u)) + (operand(i - s + 1u) - operand(i - s - 1u));
        sum += flare(0u, radius(i)) * (4.0 * (operand(i + 1u) - operand(i - 1u)) + beside) / 6.0;
    }
    return sum;
}
