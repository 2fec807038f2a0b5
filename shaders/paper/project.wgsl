// u −= ∇s and p += weight · s, where ∇²s = ∇·(Au).

fn at(i: u32) {
    let s = face(1u, i);
    var touched = f32(params.everywhere);
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        velocity[f] -= only(pressure[s] - pressure[s - stride(a)], abs(aperture(f)));
        touched = max(touched, max(aperture(f), aperture(f + stride(a))));
    }
    pressure[i] += only(params.pressure_weight * pressure[s], touched);
}
