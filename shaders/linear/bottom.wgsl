// z ≈ L⁻¹ r by a whole V-cycle over the small levels.

// One workgroup does it all. These levels wrap their indices, and so need no halo.

fn value(of_answer: bool, i: u32) -> f32 {
    if (of_answer) {
        return answer[i];
    }
    return first[i];
}

// What the values leave of the residual.
fn left(grid: Grid, here: vec3u, of_answer: bool) -> f32 {
    let i = index(grid, here);
    let own = value(of_answer, i);
    var sum = residual[i];
    for (var a = 0u; a < DIM; a++) {
        let s = grid.stride[a];
        let period = ((params.periodic >> a) & 1u) * grid.cells[a] * s;
        let below = i - s + select(0u, period, here[a] == 0u);
        let above = i + s - select(0u, period, here[a] + 1u == grid.cells[a]);
        sum -= conductance[face(a, i)] * (own - value(of_answer, below)) + conductance[face(a, i) + s] * (own - value(of_answer, above));
    }
    return only(sum, inverse[i]);
}

// A Jacobi step from one of the two fields into the other.
fn relax(n: u32, lane: u32, from_answer: bool, weight: f32) {
    let grid = level(n);
    for (var k = lane; k < count(grid); k += GROUP) {
        let i = index(grid, cell(grid, k));
        let next = only(value(from_answer, i) + weight * inverse[i] * left(grid, cell(grid, k), from_answer), inverse[i]);
        if (from_answer) {
            first[i] = next;
        } else {
            answer[i] = next;
        }
    }
    storageBarrier();
}

fn hand_down(n: u32, lane: u32) {
    let fine = level(n);
    let grid = level(n + 1u);
    for (var k = lane; k < count(grid); k += GROUP) {
        var sum = 0.0;
        for (var child = 0u; child < (1u << DIM); child++) {
            let there = 2u * cell(grid, k) + ((vec3u(child) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
            if (all(there < fine.cells)) {
                sum += left(fine, there, true);
            }
        }
        let i = index(grid, cell(grid, k));
        residual[i] = sum;
        first[i] = params.gentle * inverse[i] * sum;
    }
    storageBarrier();
}

fn hand_up(n: u32, lane: u32) {
    let grid = level(n);
    for (var k = lane; k < count(grid); k += GROUP) {
        answer[index(grid, cell(grid, k))] += answer[index(level(n + 1u), cell(grid, k) / 2u)];
    }
    storageBarrier();
}

fn in_group(group: u32, lane: u32) {
    for (var n = 0u; n < params.last; n++) {
        relax(n, lane, false, params.strong);
        hand_down(n, lane);
    }
    relax(params.last, lane, false, params.strong);
    for (var pair = 0u; pair < params.pairs; pair++) {
        relax(params.last, lane, true, params.gentle);
        relax(params.last, lane, false, params.strong);
    }
    for (var up = 0u; up <= params.last; up++) {
        let n = params.last - up;
        if (up > 0u) {
            hand_up(n, lane);
        }
        relax(n, lane, true, params.strong);
        relax(n, lane, false, params.gentle);
    }
}
