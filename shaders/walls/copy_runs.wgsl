// sink = source, over evenly spaced runs of entries.

fn at(n: u32) {
    let run = n / params.length;
    let within = n - run * params.length;
    sink[params.sink_start + run * params.sink_gap + within] = source[params.source_start + run * params.source_gap + within];
}
