// The μ of two layers that meet at C = 0.

// Two layers that are sheared along their interface have the harmonic mean of their viscosities, and two that are
// stretched have the linear one. With m the normal, the strain on an edge shears by the fraction 1 − 4 m_a² m_b², and
// that at a centre by 4 Σ m_a² m_b².

// A cell that is farther from the interface has one fluid on all its edges.
const MIXED_DEPTH: f32 = 2.5;
// With a purely harmonic mean, the viscous fluid's tail in C would move with the thin fluid, and its flow rate would come
// out too high. So some of the linear mean stays.
const MOST_HARMONIC: f32 = 0.7;

fn is_liquid(i: u32) -> bool {
    return phase[i] > 0.0;
}

// At this distance into the liquid, whose fraction changes over one cell. The two means are blended as fluidities.
fn layered(distance: f32, sheared: f32) -> f32 {
    let arithmetic = blend(params.viscosities, 2.0 * distance);
    let product = params.viscosities.liquid * params.viscosities.ambient;
    let gap = arithmetic * blend(params.viscosities, -2.0 * distance) - product;
    return arithmetic * (product / (product + MOST_HARMONIC * sheared * gap));
}

// A film on a wall may be far thinner than a cell and still carry the shear. It is there while the wall has some of its tail.
fn film(i: u32) -> f32 {
    if (params.film_side == 0.0) {
        return 0.0;
    }
    return films(i);
}

// Whether this tile is in the band, or holds the high edges of one that is.
fn is_read(first: u32) -> bool {
    var marks = band[first / TILE];
    for (var a = 0u; a < DIM; a++) {
        marks += band[(first - stride(a)) / TILE] + band[(first + TILE - 1u - stride(a)) / TILE];
    }
    return marks > 0.0;
}

fn at(i: u32) {
    if (!is_read(i - i % TILE)) {
        viscosity[i] = pure(params.viscosities, phase[i]);
        return;
    }
    let here = depth(i);
    if (abs(here) >= MIXED_DEPTH) {
        for (var n = 0u; n <= DIM * (DIM - 1u) / 2u; n++) {
            viscosity[face(n, i)] = pure(params.viscosities, here);
        }
        return;
    }
    var sum = 0.0;
    var pairs = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let sa = stride(a);
        let behind = depth(i - sa);
        let rise = depth(i + sa) - behind;
        pairs += sum * rise * rise;
        sum += rise * rise;
        for (var b = 0u; b < a; b++) {
            let below = depth(i - stride(b));
            let corner = depth(i - sa - stride(b));
            let rises = vec2f((here - behind) + (below - corner), (here - below) + (behind - corner));
            let squares = rises * rises;
            // Less than a unit slope lies in this plane where the normal points out of it.
            let inverse = 1.0 / max(squares.x + squares.y, 4.0);
            let sheared = (squares.x + squares.y - 4.0 * squares.x * squares.y * inverse) * inverse;
            let deepest = max(max(film(i), film(i - sa)), max(film(i - stride(b)), film(i - sa - stride(b))));
            viscosity[face(a + b, i)] = layered(0.25 * (here + behind + below + corner) - params.film_side * deepest, sheared);
        }
    }
    viscosity[i] = layered(here - params.film_side * film(i), min(4.0 * pairs / max(sum * sum, 1.0), 1.0));
}
