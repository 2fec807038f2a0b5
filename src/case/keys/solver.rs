//! `[solver]`.

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::words::{PRESSURES, SCHEMES, WALLS};
use crate::case::{Domain, PressureSolver, Scheme, Solver, WallTreatment};

pub(super) fn read(table: &Table, domain: &Domain) -> Result<Solver> {
    let solver = Solver {
        scheme: table.optional("scheme", |node| node.word(SCHEMES))?.unwrap_or(Scheme::Conservative),
        walls: table.optional("walls", |node| node.word(WALLS))?.unwrap_or(WallTreatment::Fitted),
        pressure: table.optional("pressure", |node| node.word(PRESSURES))?.unwrap_or(PressureSolver::Auto),
        tolerance: table.optional("tolerance", |n| n.number_that("between 0 and 1", |t| t > 0.0 && t < 1.0))?,
        flow: table.optional("flow", Node::flag)?.unwrap_or(true),
    };
    table.refuse_unknown()?;
    let published_only =
        [("walls", solver.walls == WallTreatment::Published), ("pressure", solver.pressure == PressureSolver::Fft)];
    if let Some((key, _)) =
        published_only.into_iter().find(|&(_, is_set)| is_set && solver.scheme == Scheme::Conservative)
    {
        let cause = "needs `solver.scheme` to be \"explicit\" or \"semi_implicit\"";
        return Err(table.required(key)?.conflict(table.get("scheme"), cause));
    }
    if domain.is_axisymmetric && solver.scheme != Scheme::Conservative {
        return Err(table.required("scheme")?.conflict(None, "must be \"conservative\" in an axisymmetric case"));
    }
    Ok(solver)
}

pub(super) fn write(out: &mut Writer, solver: &Solver) {
    out.section("solver");
    out.word("scheme", SCHEMES, solver.scheme);
    out.word("walls", WALLS, solver.walls);
    out.word("pressure", PRESSURES, solver.pressure);
    out.optional("tolerance", &solver.tolerance);
    out.key("flow", &solver.flow);
}
