fn at(i: u32) {
    if (volume(i) > 0.0) {
        let square = squared_speed(i);
        results[0] = exceeds(phase[i], params.greatest_phase);
        for (var a = 0u; a < DIM; a++) {
            let low = face(a, i);
            let high = low + stride(a);
            results[1] += only(exceeds(velocity[low], params.greatest_speed), aperture(low));
            results[1] += only(exceeds(velocity[high], params.greatest_speed), aperture(high));
        }
        let c = phase[i];
        let half = 0.5 * volume(i);
        results[2] = half * (1.0 + c);
        results[3] = half * (1.0 - c);
        results[4] = half * (clamp(params.sharpness * c, -1.0, 1.0) - c);
        let x = clamp(c, -1.0, 1.0);
        results[5] = volume(i) * (1.0 - x * x) * (1.0 + params.atwood * x);
        results[6] = results[5] * square;
        results[7] = square;
    }
}
