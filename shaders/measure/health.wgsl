// The counts of values that have blown up, ∫ ½(1 ± C) dV, the interface's mean |u|², and max |u|².

fn at(i: u32) {
    if (volume(i) > 0.0) {
        let square = squared_speed(i);
        results.bad_phases = exceeds(phase[i], params.greatest_phase);
        for (var a = 0u; a < DIM; a++) {
            let low = face(a, i);
            let high = low + stride(a);
            results.bad_velocities += only(exceeds(velocity[low], params.greatest_speed), aperture(low));
            results.bad_velocities += only(exceeds(velocity[high], params.greatest_speed), aperture(high));
        }
        let c = phase[i];
        let size = radius(i) * volume(i);
        let half = 0.5 * size;
        results.liquid = half * (1.0 + c);
        results.ambient = half * (1.0 - c);
        results.surplus = half * (clamp(params.sharpness * c, -1.0, 1.0) - c);
        let x = clamp(c, -1.0, 1.0);
        results.interface_mass = size * (1.0 - x * x) * (1.0 + params.atwood * x);
        results.interface_motion = results.interface_mass * square;
        let mass = size * (1.0 + params.atwood * x);
        for (var a = 0u; a < DIM; a++) {
            let change = velocity[face(a, i)] - old_velocity[face(a, i)];
            results.variation += only(mass * change * change, aperture(face(a, i)));
        }
        results.motion = mass * square;
        results.squared_speed = square;
    }
}
