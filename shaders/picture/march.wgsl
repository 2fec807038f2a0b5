// Follows a ray through C = 0 and the solids' surfaces, and blends their colours from front to back.

// In cells. A longer step would fray the outlines of sharp edges.
const STEP: f32 = 0.7;
// Where the scene is this close to ±1, the surface is more than a cell away, and the step doubles.
const CLEAR: f32 = 0.9;
// Puts a point on the face of a brick into the next one.
const NUDGE: f32 = 0.01;
const STONE = vec3f(0.86, 0.83, 0.78);
// To the right, up, and towards the eye. The last is half way between the first and the eye.
const KEY_LIGHT = vec3f(-0.46, 0.69, 0.56);
const FILL_LIGHT = vec3f(0.80, -0.25, 0.55);
const GLINT = vec3f(-0.2603, 0.3905, 0.8829);

// The ray's point at distance 0, from the grid's corner.
var<private> start: vec3f;
var<private> colour: vec4f;

fn point_at(t: f32) -> vec3f {
    return clamp(start + t * params.forward, vec3f(0.0), vec3f(launch.grid.cells));
}

fn between(i: u32, fraction: f32) -> vec2f {
    return mix(scene_at(i), scene_at(i + 1u), fraction);
}

fn probe(t: f32) -> vec2f {
    let shifted = point_at(t) + 0.5;
    let cell = vec3u(shifted);
    let fraction = shifted - vec3f(cell);
    let i = entry_before(cell);
    let j = i + stride(2u);
    let below = mix(between(i, fraction.x), between(i + stride(1u), fraction.x), fraction.y);
    let above = mix(between(j, fraction.x), between(j + stride(1u), fraction.x), fraction.y);
    return mix(below, above, fraction.z);
}

// The gradient of a quadratic B-spline, which has no facets, for one component of the scene.
fn gradient(t: f32, component: u32) -> vec3f {
    let point = point_at(t);
    let cell = min(vec3u(point), launch.grid.cells - 1u);
    let f = point - vec3f(cell);
    var splines = array(0.5 * (1.0 - f) * (1.0 - f), 0.5 + f * (1.0 - f), 0.5 * f * f);
    var slopes = array(f - 1.0, 1.0 - 2.0 * f, f);
    var sum = vec3f(0.0);
    for (var z = 0u; z < 3u; z++) {
        for (var y = 0u; y < 3u; y++) {
            let row = entry_before(cell + vec3u(0u, y, z));
            var along = vec2f(0.0);
            for (var x = 0u; x < 3u; x++) {
                // Straightening the profile keeps the grid's ripple out of the shading.
                let value = scene_at(row + x)[component];
                along += value * (1.0 + 0.45 * value * value) * vec2f(splines[x].x, slopes[x].x);
            }
            sum += vec3f(along.y * splines[y].y * splines[z].z, along.x * slopes[y].y * splines[z].z, along.x * splines[y].y * slopes[z].z);
        }
    }
    return sum;
}

// An outward vector as a unit one in the camera's frame.
fn facing(outward: vec3f) -> vec3f {
    let turned = vec3f(dot(outward, params.right), dot(outward, params.up), max(-dot(outward, params.forward), 1e-6));
    return turned / length(turned);
}

fn brightness(normal: vec3f) -> f32 {
    let key = max(0.2 + 0.8 * dot(normal, KEY_LIGHT), 0.0);
    return sqrt(0.27 + 0.08 * normal.y + 0.63 * key + 0.17 * max(dot(normal, FILL_LIGHT), 0.0));
}

fn add_solid(outward: vec3f) {
    colour += (1.0 - colour.a) * vec4f(STONE * brightness(facing(outward)), 1.0);
}

fn add_fluid(outward: vec3f, gloss: f32) {
    let normal = facing(outward);
    let rim = (1.0 - normal.z) * (1.0 - normal.z);
    let alpha = mix(params.opacity, 1.0, rim);
    var sheen = max(dot(normal, GLINT), 0.0);
    for (var n = 0u; n < 4u; n++) {
        sheen *= sheen;
    }
    let spot = sheen * sheen * sheen * sheen;
    let shine = gloss * (0.14 * sheen + 0.7 * spot * spot + 0.22 * rim * rim);
    let body = vec4f(params.tint * brightness(normal), 1.0) * alpha;
    colour += (1.0 - colour.a) * mix(body, vec4f(1.0), shine);
}

// Where a component of the scene passes zero between two points of the ray.
fn crossing(ends: vec2f, values: vec2f, component: u32) -> f32 {
    let guess = mix(ends.x, ends.y, values.x / (values.x - values.y));
    let value = probe(guess)[component];
    let other = u32((value > 0.0) == (values.x > 0.0));
    return mix(guess, ends[other], value / (value - values[other]));
}

// Adds what lies in one step.
fn add_step(ends: vec2f, before: vec2f, after: vec2f, shows_solids: bool) {
    if (min(before.x, before.y) <= 0.0 && all(max(before, after) > vec2f(0.0))) {
        // The fluid lies where both components are positive. At the ridge of a contact line, that is less than a step.
        var entries = vec2f(ends.x - 1.0);
        var leave = ends.y + 1.0;
        for (var component = 0u; component < 2u; component++) {
            let values = vec2f(before[component], after[component]);
            if (values.x <= 0.0) {
                entries = select(entries, vec2f(crossing(ends, values, component)), vec2u(component) == vec2u(0u, 1u));
            } else if (values.y <= 0.0) {
                leave = crossing(ends, values, component);
            }
        }
        let last = u32(entries.y > entries.x);
        if (entries[last] < leave) {
            add_fluid(-gradient(entries[last], last), 1.0);
        }
    }
    if (shows_solids && before.y > 0.0 && after.y <= 0.0) {
        add_solid(gradient(crossing(ends, vec2f(before.y, after.y), 1u), 1u));
    }
}

fn is_clear(here: vec2f) -> bool {
    return here.y < -CLEAR || (here.y > CLEAR && abs(here.x) > CLEAR);
}

fn march(first: f32, end: f32, shows_solids: bool) {
    let counts = brick_counts();
    var t = first;
    var is_probed = false;
    var here = vec2f(0.0);
    while (t < end && colour.a < 0.99) {
        let brick = min(vec3u(point_at(t + NUDGE) / f32(params.brick)), counts - 1u);
        let exits = (vec3f((brick + vec3u(params.forward > vec3f(0.0))) * params.brick) - start) / params.forward;
        let leave = min(max(min(exits.x, min(exits.y, exits.z)), t + NUDGE), end);
        if ((u32(marks[brick.x + counts.x * (brick.y + counts.y * brick.z)]) & select(1u, 3u, shows_solids)) == 0u) {
            t = leave;
            is_probed = false;
            continue;
        }
        if (!is_probed) {
            here = probe(t);
            is_probed = true;
        }
        while (t < leave && colour.a < 0.99) {
            let next = min(t + select(STEP, 2.0 * STEP, is_clear(here)), end);
            let there = probe(next);
            add_step(vec2f(t, next), here, there, shows_solids);
            t = next;
            here = there;
        }
    }
}

// The outward normal of the face whose entry in `distances` is `t`.
fn face_at(distances: vec3f, t: f32) -> vec3f {
    return -sign(params.forward) * vec3f(distances == vec3f(t));
}

fn trace() {
    let is_rising = params.forward > vec3f(0.0);
    let size = vec3f(launch.grid.cells);
    let entries = (select(size, vec3f(0.0), is_rising) - start) / params.forward;
    let exits = (select(vec3f(0.0), size, is_rising) - start) / params.forward;
    let first = max(entries.x, max(entries.y, entries.z));
    let end = min(exits.x, min(exits.y, exits.z));
    if (first >= end) {
        return;
    }
    let cuts = (params.cut - grid_corner() - start) / params.forward;
    let cut = min(cuts.x, min(cuts.y, cuts.z));
    let outer = (select(params.high, params.low, is_rising) - grid_corner() - start) / params.forward;
    if (max(outer.x, max(outer.y, outer.z)) > first - NUDGE) {
        let here = probe(first);
        if (here.y <= 0.0 && cut <= first && params.closes_solids != 0u) {
            add_solid(face_at(entries, first));
        } else if (min(here.x, here.y) > 0.0) {
            add_fluid(face_at(entries, first), 0.0);
        }
    }
    march(first, min(cut, end), false);
    if (cut > first && cut < end && probe(cut).y <= 0.0) {
        add_solid(face_at(cuts, cut));
    }
    march(max(cut, first), end, true);
}

fn at(n: u32) {
    start = params.eye - grid_corner() + samples[2u * n] * params.right + samples[2u * n + 1u] * params.up;
    colour = vec4f(0.0);
    trace();
    for (var channel = 0u; channel < 4u; channel++) {
        colours[4u * n + channel] = colour[channel];
    }
}
