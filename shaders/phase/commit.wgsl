// C += Y.

fn at(i: u32) {
    phase[i] += change[i];
}
