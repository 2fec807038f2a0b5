// Solves (c₀ − c₁∇² + c₂∇⁴) q = r by sine, cosine or Fourier transforms, one axis at a time.

// A group takes `batch` pairs of adjacent lines at a time. Each pair is one complex line.

const ROOM: u32 = 2048u;
var<workgroup> room: array<vec2f, ROOM>;
// Where this group's part of `scratch` starts, when its lines do not fit in `room`.
var<private> spill: u32;

// The parts of `weights`, in lengths of the FFT.
const TWIST: u32 = 0u;
const OWN: u32 = 1u;
const PARTNER: u32 = 2u;
const PARTNER_BACK: u32 = 3u;
const ROOTS: u32 = 4u;

fn weight(part: u32, n: u32) -> vec2f {
    let i = 2u * (part * params.len + n);
    return vec2f(weights[i], weights[i + 1u]);
}

fn times(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn times_minus_i(a: vec2f) -> vec2f {
    return vec2f(a.y, -a.x);
}

// Pairs interleave, in an order that changes from entry to entry to spread a line over the memory banks.
fn address(pair: u32, entry: u32) -> u32 {
    return entry * params.batch + ((pair ^ entry) & (params.batch - 1u));
}

fn load(pair: u32, entry: u32) -> vec2f {
    let i = address(pair, entry);
    if (params.padded > ROOM) {
        return vec2f(scratch[spill + 2u * i], scratch[spill + 2u * i + 1u]);
    }
    return room[i];
}

fn store(pair: u32, entry: u32, value: vec2f) {
    let i = address(pair, entry);
    if (params.padded > ROOM) {
        scratch[spill + 2u * i] = value.x;
        scratch[spill + 2u * i + 1u] = value.y;
    } else {
        room[i] = value;
    }
}

fn wait() {
    if (params.padded > ROOM) {
        storageBarrier();
    } else {
        workgroupBarrier();
    }
}

// Task n, as a pair and an entry, with the pairs running fastest.
fn across(n: u32) -> vec2u {
    return vec2u(n & (params.batch - 1u), n >> firstTrailingBit(params.batch));
}

// The same in the order of a field's memory.
fn along_memory(n: u32, entries: u32) -> vec2u {
    if (params.axis == 0u) {
        return vec2u(n / entries, n % entries);
    }
    return across(n);
}

// The Fourier transform of the first `radix` entries.
fn butterfly(x: array<vec2f, 5>, radix: u32) -> array<vec2f, 5> {
    var y = x;
    if (radix == 4u) {
        let turned = times_minus_i(x[1] - x[3]);
        y[0] = (x[0] + x[2]) + (x[1] + x[3]);
        y[1] = (x[0] - x[2]) + turned;
        y[2] = (x[0] + x[2]) - (x[1] + x[3]);
        y[3] = (x[0] - x[2]) - turned;
    } else if (radix == 2u) {
        y[0] = x[0] + x[1];
        y[1] = x[0] - x[1];
    } else if (radix == 3u) {
        let even = x[0] - 0.5 * (x[1] + x[2]);
        let odd = sqrt(0.75) * times_minus_i(x[1] - x[2]);
        y[0] = x[0] + x[1] + x[2];
        y[1] = even + odd;
        y[2] = even - odd;
    } else {
        const COS = cos(radians(vec2(72.0, 144.0)));
        const SIN = sin(radians(vec2(72.0, 144.0)));
        let even_1 = x[0] + COS.x * (x[1] + x[4]) + COS.y * (x[2] + x[3]);
        let even_2 = x[0] + COS.y * (x[1] + x[4]) + COS.x * (x[2] + x[3]);
        let odd_1 = times_minus_i(SIN.x * (x[1] - x[4]) + SIN.y * (x[2] - x[3]));
        let odd_2 = times_minus_i(SIN.y * (x[1] - x[4]) - SIN.x * (x[2] - x[3]));
        y[0] = x[0] + (x[1] + x[4]) + (x[2] + x[3]);
        y[1] = even_1 + odd_1;
        y[2] = even_2 + odd_2;
        y[3] = even_2 - odd_2;
        y[4] = even_1 - odd_1;
    }
    return y;
}

fn twiddled(x: array<vec2f, 5>, radix: u32, root: u32) -> array<vec2f, 5> {
    var y = x;
    y[1] = times(x[1], weight(ROOTS, root));
    if (radix > 2u) { y[2] = times(x[2], weight(ROOTS, 2u * root)); }
    if (radix > 3u) { y[3] = times(x[3], weight(ROOTS, 3u * root)); }
    if (radix > 4u) { y[4] = times(x[4], weight(ROOTS, 4u * root)); }
    return y;
}

// An FFT in place. It leaves its waves in digit-reversed order; its transpose takes its input in that order.
fn run_passes(lane: u32, transposed: bool) {
    var done = 1u;
    for (var n = 0u; n < params.passes; n++) {
        let radix = table[launch.grid.cells[params.axis] + params.len + select(n, params.passes - 1u - n, transposed)];
        let left = params.padded / (done * radix);
        let gap = select(left, done, transposed);
        let blocks = select(done, left, transposed);
        for (var task = lane; task < params.batch * gap * blocks; task += GROUP) {
            let pair = across(task).x;
            let offset = across(task).y % gap;
            let first = (across(task).y - offset) * radix + offset;
            var x = array(load(pair, first), load(pair, first + gap), vec2f(), vec2f(), vec2f());
            if (radix > 2u) { x[2] = load(pair, first + 2u * gap); }
            if (radix > 3u) { x[3] = load(pair, first + 3u * gap); }
            if (radix > 4u) { x[4] = load(pair, first + 4u * gap); }
            if (transposed) { x = twiddled(x, radix, offset * blocks); }
            x = butterfly(x, radix);
            if (!transposed) { x = twiddled(x, radix, offset * blocks); }
            store(pair, first, x[0]);
            store(pair, first + gap, x[1]);
            if (radix > 2u) { store(pair, first + 2u * gap, x[2]); }
            if (radix > 3u) { store(pair, first + 3u * gap, x[3]); }
            if (radix > 4u) { store(pair, first + 4u * gap, x[4]); }
        }
        done *= radix;
        wait();
    }
}

fn is_convolution() -> bool {
    return params.padded > params.len;
}

fn chirped(value: vec2f, entry: u32) -> vec2f {
    if (is_convolution()) {
        return times(value, weight(ROOTS, params.padded + entry));
    }
    return value;
}

fn fourier(lane: u32) {
    for (var sweep = 0u; sweep <= u32(is_convolution()); sweep++) {
        if (sweep == 1u) {
            for (var task = lane; task < params.batch * params.padded; task += GROUP) {
                let at = across(task);
                store(at.x, at.y, times(load(at.x, at.y), weight(ROOTS + 1u, params.padded + at.y)));
            }
        }
        wait();
        run_passes(lane, sweep == 1u);
    }
}

fn wave(pair: u32, k: u32) -> vec2f {
    return chirped(load(pair, table[launch.grid.cells[params.axis] + k]), k);
}

fn mirrored(k: u32) -> u32 {
    return select(params.mirror - k, 0u, params.mirror - k == params.len);
}

// The coordinates of an entry of a line. Past the last line they are outside the box.
fn cell(line: u32, entry: u32) -> vec3u {
    let width = launch.grid.cells[u32(params.axis == 0u)];
    let low = line % width;
    let high = line / width;
    return select(select(vec3u(low, high, entry), vec3u(low, entry, high), params.axis == 1u), vec3u(entry, low, high), params.axis == 0u);
}

fn is_held(here: vec3u) -> bool {
    return any(select(vec3u(), vec3u(params.held) & vec3u(1u, 2u, 4u), here == vec3u()) != vec3u());
}

fn read_cell(here: vec3u) -> f32 {
    if (any(here >= launch.grid.cells) || is_held(here)) {
        return 0.0;
    }
    return values[index(launch.grid, here)];
}

fn read_pair(pair: u32, entry: u32) -> vec2f {
    return vec2f(read_cell(cell(2u * pair, entry)), read_cell(cell(2u * pair + 1u, entry)));
}

fn write_cell(here: vec3u, value: f32, divide: bool) {
    let cells = launch.grid.cells;
    if (any(here >= cells)) {
        return;
    }
    var result = value;
    if (divide) {
        let eigenvalue = eigenvalues[here.x] + eigenvalues[cells.x + here.y] + eigenvalues[cells.x + cells.y + here.z];
        let factor = params.coefficients.x + eigenvalue * (params.coefficients.y + eigenvalue * params.coefficients.z);
        result = only(value / factor, abs(factor));
    }
    values[index(launch.grid, here)] = select(result, 0.0, is_held(here));
}

// Transforms the pairs from `first` on, from the field and back into it.
fn transform(first: u32, lane: u32, forward: bool) {
    let cells = launch.grid.cells[params.axis];
    for (var task = lane; task < params.batch * params.padded; task += GROUP) {
        let at = along_memory(task, params.padded);
        var entry = at.y;
        var value = vec2f();
        if (forward && at.y < cells) {
            entry = table[at.y];
            value = chirped(times(weight(TWIST, entry), read_pair(first + at.x, at.y)), entry);
        } else if (!forward && entry < params.len) {
            let own = times(weight(OWN, entry), read_pair(first + at.x, entry));
            value = chirped(own + times(weight(PARTNER_BACK, entry), read_pair(first + at.x, mirrored(entry))), entry);
        }
        store(at.x, entry, value);
    }
    fourier(lane);
    for (var task = lane; task < params.batch * cells; task += GROUP) {
        let at = along_memory(task, cells);
        var value: vec2f;
        if (forward) {
            value = times(weight(OWN, at.y), wave(at.x, at.y)) + times(weight(PARTNER, at.y), wave(at.x, mirrored(at.y)));
        } else {
            value = times(weight(TWIST, table[at.y]), wave(at.x, table[at.y]));
        }
        let divide = forward && params.backward != 0u;
        write_cell(cell(2u * (first + at.x), at.y), value.x, divide);
        write_cell(cell(2u * (first + at.x) + 1u, at.y), value.y, divide);
    }
    storageBarrier();
    workgroupBarrier();
}

fn in_group(group: u32, lane: u32) {
    spill = 2u * group * params.batch * params.padded;
    let cells = launch.grid.cells;
    let lines = cells.x * cells.y * cells.z / cells[params.axis];
    for (var first = group * params.batch; 2u * first < lines; first += launch.groups * params.batch) {
        for (var way = 1u - params.forward; way <= params.backward; way++) {
            transform(first, lane, way == 0u);
        }
    }
}
