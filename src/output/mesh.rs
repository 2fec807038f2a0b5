//! `interface/*.ply`: the surface C = 0 as triangles, by marching tetrahedra through two layers of cells at a time.

mod revolved;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::Path;

use glam::DVec3;

use super::file::{AtomicFile, cannot_write};
use crate::Result;
use crate::case::{Case, Face};
use crate::simulation::{Quantity, Simulation};

/// Those around a cube's diagonal, which match the next cube's. Bit `a` of a corner is set at the high end of axis `a`.
const TETRAHEDRA: [[usize; 4]; 6] =
    [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];

/// A point of the lattice along one axis: a cell's centre, or an end of the box.
struct Node {
    position: f64,
    /// The cells that give its value, and their weights.
    cells: [(usize, f64); 2],
}

fn nodes(case: &Case, axis: usize) -> Vec<Node> {
    let (domain, last) = (&case.domain, case.domain.cells[axis] - 1);
    let node = |cells_along: f64, cells| Node { position: domain.position([cells_along; 3])[axis], cells };
    if axis == domain.dim {
        // A plane's line becomes a ribbon, one cell deep.
        return [-0.5, 0.5].map(|z| Node { position: z * domain.spacing(), cells: [(0, 0.5); 2] }).into();
    }
    let end = |side: usize| {
        let (outer, inner) = if side == 0 { (0, last.min(1)) } else { (last, last.saturating_sub(1)) };
        let cells = match case.boundary[axis][side] {
            Face::Wall(_) => [(outer, 1.5), (inner, -0.5)],
            Face::Periodic => [(0, 0.5), (last, 0.5)],
            Face::Symmetry | Face::Open(_) => [(outer, 0.5); 2],
        };
        node((side * (last + 1)) as f64, cells)
    };
    [end(0)].into_iter().chain((0..=last).map(|i| node(i as f64 + 0.5, [(i, 0.5); 2]))).chain([end(1)]).collect()
}

/// The phase on one layer of the lattice; NaN deep in the solids.
fn layer(simulation: &mut Simulation, [xs, ys, _]: &[Vec<Node>; 3], node: &Node) -> Result<Vec<f64>> {
    let [(first, weight), (second, _)] = node.cells;
    let mut read = |z: usize| -> Result<Vec<f64>> {
        let fraction = simulation.slice(Quantity::FluidFraction, 2, z)?;
        let phase = simulation.slice(Quantity::Phase, 2, z)?.into_iter().zip(fraction);
        Ok(phase.map(|(c, fraction)| if c == 0.0 && fraction == 0.0 { f64::NAN } else { c }).collect())
    };
    let mut cells = read(first)?;
    if second != first {
        cells.iter_mut().zip(read(second)?).for_each(|(c, other)| *c = other + weight * (*c - other));
    }
    let (width, cells) = (xs.len() - 2, &cells);
    let in_row = |x: &Node, row: usize| x.cells.iter().map(|&(i, weight)| weight * cells[row * width + i]).sum::<f64>();
    let at = |x: &Node, y: &Node| y.cells.iter().map(|&(row, weight)| weight * in_row(x, row)).sum();
    Ok(ys.iter().flat_map(|y| xs.iter().map(move |x| at(x, y))).collect())
}

#[derive(Clone, Copy)]
struct Corner {
    /// Counted through the whole lattice.
    number: usize,
    position: DVec3,
    phase: f64,
}

impl Corner {
    /// Where C = 0 on the way to a corner in the other fluid.
    fn crossing(self, other: Self) -> DVec3 {
        self.position.lerp(other.position, self.phase / (self.phase - other.phase))
    }
}

/// The file starts with their numbers, so vertices and triangles wait in files of their own.
struct Surface {
    spools: [BufWriter<File>; 2],
    counts: [u32; 2],
    /// The vertex on each edge of the lattice that is still in reach.
    on_edges: HashMap<[usize; 2], u32>,
}

impl Surface {
    fn vertex(&mut self, inner: Corner, outer: Corner) -> io::Result<u32> {
        let vertex = *self.on_edges.entry([inner.number, outer.number]).or_insert(self.counts[0]);
        if vertex == self.counts[0] {
            self.push_vertex(inner.crossing(outer))?;
        }
        Ok(vertex)
    }

    fn push_vertex(&mut self, position: DVec3) -> io::Result<()> {
        self.counts[0] += 1;
        self.spools[0].write_all(position.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())
    }

    fn push_triangle(&mut self, vertices: [u32; 3]) -> io::Result<()> {
        self.counts[1] += 1;
        self.spools[1].write_all(&[3])?;
        self.spools[1].write_all(vertices.map(u32::to_le_bytes).as_flattened())
    }

    fn add(&mut self, mut corners: [Corner; 4]) -> io::Result<()> {
        let inner = corners.iter().filter(|corner| corner.phase > 0.0).count();
        if inner % 4 == 0 || corners.iter().any(|corner| corner.phase.is_nan()) {
            return Ok(());
        }
        corners.sort_by(|a, b| b.phase.total_cmp(&a.phase));
        // Anticlockwise from the ambient, if the sorted corners are right-handed.
        let triangles: &[[[usize; 2]; 3]] = match inner {
            1 => &[[[0, 1], [0, 2], [0, 3]]],
            2 => &[[[0, 2], [0, 3], [1, 3]], [[0, 2], [1, 3], [1, 2]]],
            _ => &[[[0, 3], [1, 3], [2, 3]]],
        };
        let [a, b, c] = [1, 2, 3].map(|n| corners[n].position - corners[0].position);
        for mut edges in triangles.iter().copied() {
            if a.cross(b).dot(c) < 0.0 {
                edges.reverse();
            }
            let [a, b, c] = edges.map(|[inner, outer]| self.vertex(corners[inner], corners[outer]));
            self.push_triangle([a?, b?, c?])?;
        }
        Ok(())
    }
}

fn march(simulation: &mut Simulation, lattice: &[Vec<Node>; 3], surface: &mut Surface, path: &Path) -> Result<()> {
    let (fail, [xs, ys, zs]) = (|cause| cannot_write(path, cause), lattice);
    let mut layers = [Vec::new(), layer(simulation, lattice, &zs[0])?];
    for z in 0..zs.len() - 1 {
        layers = [std::mem::take(&mut layers[1]), layer(simulation, lattice, &zs[z + 1])?];
        for (x, y) in (0..ys.len() - 1).flat_map(|y| (0..xs.len() - 1).map(move |x| (x, y))) {
            let within = |n: usize| x + (n & 1) + (y + (n >> 1 & 1)) * xs.len();
            if (0..8).filter(|&n| layers[n >> 2][within(n)] > 0.0).count() % 8 == 0 {
                continue;
            }
            let corner = |n: usize| Corner {
                number: within(n) + (z + (n >> 2)) * layers[0].len(),
                position: DVec3::new(
                    xs[x + (n & 1)].position,
                    ys[y + (n >> 1 & 1)].position,
                    zs[z + (n >> 2)].position,
                ),
                phase: layers[n >> 2][within(n)],
            };
            TETRAHEDRA.iter().try_for_each(|corners| surface.add(corners.map(corner))).map_err(fail)?;
        }
        surface.on_edges.retain(|ends, _| ends[0].min(ends[1]) >= (z + 1) * layers[0].len());
    }
    Ok(())
}

pub(super) fn write(simulation: &mut Simulation, path: &Path) -> Result<()> {
    let fail = |cause| cannot_write(path, cause);
    let spool = || tempfile::tempfile_in(path.parent().unwrap_or(path)).map(BufWriter::new).map_err(fail);
    let mut surface = Surface { spools: [spool()?, spool()?], counts: [0; 2], on_edges: HashMap::new() };
    let lattice = [0, 1, 2].map(|axis| nodes(simulation.case(), axis));
    if simulation.case().domain.is_axisymmetric {
        let phase = layer(simulation, &lattice, &lattice[2][0])?;
        revolved::sweep(&lattice, &phase, &mut surface).map_err(fail)?;
    } else {
        march(simulation, &lattice, &mut surface, path)?;
    }

    let (mut file, [vertices, triangles]) = (AtomicFile::create(path)?, surface.counts);
    file.write(format!(
        "ply\nformat binary_little_endian 1.0\ncomment time {}\nelement vertex {vertices}\nproperty float x\n\
         property float y\nproperty float z\nelement face {triangles}\nproperty list uchar int vertex_indices\nend_header\n",
        super::text::exact(simulation.time())
    ))?;
    let mut piece = vec![0; 1 << 16];
    for spool in surface.spools {
        let mut spool = spool.into_inner().map_err(|cause| fail(cause.into_error()))?;
        spool.rewind().map_err(fail)?;
        while let count @ 1.. = spool.read(&mut piece).map_err(fail)? {
            file.write(&piece[..count])?;
        }
    }
    file.finish()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::f64::consts::PI;

    use super::*;
    use crate::output::test_simulation;

    const DROP: &str = "
        domain = { origin = [-3, -3, -3], size = [6, 6, 6], cells = [30, 30, 30] }
        liquid = { density = 1, viscosity = 1 }
        ambient = { density = 1, viscosity = 1 }
        interface.tension = 1
        drop = [{ shape = 'sphere', center = [0.03, 0, 0], radius = 2 }]
        time.steps = 1";

    fn read_back(settings: &[&str]) -> (Vec<DVec3>, Vec<[usize; 3]>) {
        let dir = tempfile::tempdir().unwrap();
        write(&mut test_simulation(DROP, settings), &dir.path().join("a.ply")).unwrap();
        let bytes = std::fs::read(dir.path().join("a.ply")).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let count = |name| text.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse::<usize>().unwrap();
        let (vertices, faces) =
            bytes[text.find("end_header\n").unwrap() + 11..].split_at(12 * count("element vertex "));
        assert_eq!(faces.len(), 13 * count("element face "));
        let words = |bytes: &[u8]| <[[u8; 4]; 3]>::try_from(bytes.as_chunks().0).unwrap();
        let vertices = vertices.chunks(12).map(|bytes| words(bytes).map(|word| f32::from_le_bytes(word).into()).into());
        let faces = faces.chunks(13).map(|bytes| words(&bytes[1..]).map(|word| u32::from_le_bytes(word) as usize));
        (vertices.collect(), faces.collect())
    }

    fn area((vertices, faces): (Vec<DVec3>, Vec<[usize; 3]>)) -> f64 {
        faces.iter().map(|face| face.map(|n| vertices[n])).map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum()
    }

    /// Of a surface that must be closed, with this Euler characteristic. It is positive if the faces look outwards.
    #[track_caller]
    fn volume((vertices, faces): &(Vec<DVec3>, Vec<[usize; 3]>), characteristic: usize) -> f64 {
        let edges: HashSet<_> = faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
        assert!(edges.len() == 3 * faces.len() && edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
        assert_eq!(vertices.len() + faces.len() - edges.len() / 2, characteristic);
        faces.iter().map(|&[a, b, c]| vertices[a].cross(vertices[b]).dot(vertices[c]) / 6.0).sum()
    }

    #[test]
    fn a_sphere_is_closed_faces_out_and_has_its_volume() {
        let volume = volume(&read_back(&[]), 2);
        assert!((volume / (32.0 / 3.0 * PI) - 1.0).abs() < 0.01, "{volume}");
    }

    #[test]
    fn a_revolved_disc_is_a_sphere_or_a_torus() {
        let round = "domain={size=[6,6], cells=[60,60], axisymmetric=true}";
        // A torus's are Pappus's.
        for (center, characteristic, expected) in
            [("[0,3.03]", 2, [32.0 / 3.0 * PI, 16.0 * PI]), ("[3,3.03]", 0, [24.0 * PI * PI; 2])]
        {
            let surface = read_back(&[round, &format!("drop.0.center={center}")]);
            let found = [volume(&surface, characteristic), area(surface)];
            assert!((0..2).all(|n| (found[n] / expected[n] - 1.0).abs() < 0.003), "{found:?} for {expected:?}");
        }
        assert!((area(read_back(&[round, "drop.0.center=[0,0]"])) / (8.0 * PI) - 1.0).abs() < 0.003);
    }

    #[test]
    fn a_surface_reaches_the_wall_and_ends_just_inside_a_solid() {
        assert!((area(read_back(&["drop.0.center=[0,0,-3]"])) / (8.0 * PI) - 1.0).abs() < 0.01);
        let (vertices, _) = read_back(&["solid.0={shape='plane', point=[0,0,0], normal=[0,0,1]}"]);
        assert!(vertices.iter().all(|vertex| (vertex.length() - 2.0).abs() < 0.06));
        assert!((-0.4..=0.0).contains(&vertices.iter().map(|vertex| vertex.z).fold(1.0, f64::min)));
    }

    #[test]
    fn a_planar_interface_is_a_ribbon() {
        let ribbon = read_back(&["domain={size=[6,6], cells=[30,30]}", "drop.0.center=[3.03,3]"]);
        assert!((area(ribbon) / (4.0 * PI * 0.2) - 1.0).abs() < 0.01);
    }
}
