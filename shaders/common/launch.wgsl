// What every kernel gets. Before this file come its constants, `Params` and bindings, made from its signature.

struct Grid {
    cells: vec3u,
    len: u32,
    stride: vec3u,
    origin: u32,
}

struct PerFluid {
    liquid: f32,
    ambient: f32,
}

struct Launch {
    grid: Grid,
    other: Grid,
    // The invocations stand for the entries or items from `first`, `count` of them.
    first: u32,
    count: u32,
    gated: u32,
    groups: u32,
    sums: u32,
    maxima: u32,
    // The layer of the whole box that is layer 0 of `grid`.
    layer: u32,
    halo: u32,
}

@group(0) @binding(0) var<uniform> launch: Launch;
@group(0) @binding(2) var<uniform> registers: array<vec4f, 16>;

fn register_value(n: u32) -> f32 {
    return registers[n / 4u][n % 4u];
}

fn solve_goal() -> f32 {
    return max(register_value(TARGET), register_value(ENOUGH));
}

// Whether the device has halted, or the call is gated and its solve has converged.
fn skips(halted: f32, residual: f32, goal: f32) -> bool {
    return (halted > 0.0) | ((launch.gated != 0u) & (residual <= goal));
}

// `zero` is always 0, but comes from the workgroup's id. It hides from Mesa 22 that this branch depends on uniforms alone,
// which would make it compile the shader again for each dispatch, and keep every copy.
fn is_skipped(zero: u32) -> bool {
    return skips(register_value(HALTED + zero), register_value(RESIDUAL + zero), solve_goal());
}

// The number of a lane or a group, of `count`. No result may depend on which hardware takes which.
fn in_order(n: u32, count: u32) -> u32 {
    return select(n, count - 1u - n, BACKWARDS);
}

// A ratio of two sums that should be positive; 0 where rounding has used up the lower one.
fn quotient(upper: f32, lower: f32) -> f32 {
    return only(upper / lower, lower);
}

// `value` where `mask` is above zero, and zero elsewhere.
fn only(value: f32, mask: f32) -> f32 {
    return select(0.0, value, mask > 0.0);
}

fn stride(axis: u32) -> u32 {
    return launch.grid.stride[axis];
}

// The entry, in a vector field, of the low face of cell i.
fn face(axis: u32, i: u32) -> u32 {
    return axis * launch.grid.len + i;
}

fn index(grid: Grid, here: vec3u) -> u32 {
    return grid.origin + here.x + here.y * grid.stride.y + here.z * grid.stride.z;
}

// The grid's lowest corner, from that of the whole box.
fn grid_corner() -> vec3f {
    return select(vec3f(0.0), vec3f(f32(launch.layer)), vec3u(DIM - 1u) == vec3u(0u, 1u, 2u));
}

// The signed 16 bits of a word that hold entry i. A kernel reads `Fractions` through a function of the argument's name.
fn half_of(word: u32, i: u32) -> f32 {
    return f32(bitcast<i32>(word << (16u - 16u * (i % 2u))) >> 16u);
}
