// ∫ w dV and ∫ w p dV for each fluid, where w rises from 0 to 1 between |C| = 0.9 and 0.95.

fn at(i: u32) {
    let size = radius(i) * max(volume(i), 0.0);
    let liquid = size * clamp(20.0 * (phase[i] - 0.9), 0.0, 1.0);
    let ambient = size * clamp(20.0 * (-phase[i] - 0.9), 0.0, 1.0);
    results.liquid = liquid;
    results.ambient = ambient;
    results.liquid_pressure = liquid * pressure[i];
    results.ambient_pressure = ambient * pressure[i];
}
