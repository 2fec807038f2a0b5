//! `[liquid]`, `[ambient]` and `[interface]`.

use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::words::{ENERGIES, MEANS};
use crate::case::{Case, Domain, Fluid, FreeEnergy, Scheme, TwoPhase, ViscosityMean};
use crate::{Error, Result};

/// The default ε in cells, of a thin interface and of any other.
const THIN: f64 = 0.9;
const THICK: f64 = 1.25;

pub(super) fn read(root: &Table, domain: &Domain, scheme: Scheme) -> Result<(Fluid, Option<TwoPhase>)> {
    let liquid = root.required("liquid")?.table(fluid)?;
    let Some(ambient) = root.optional("ambient", |node| node.table(fluid))? else {
        return root.get("interface").map_or(Ok((liquid, None)), |node| Err(needs_ambient(root, node)));
    };
    if root.get("interface").is_none() {
        let missing = root.required("ambient")?.error("makes the run two-phase, so [interface] must give a `tension`");
        return Err(root.misspelling_of("interface").unwrap_or(missing));
    }
    let two_phase = root.section("interface", |table| {
        let tension = table.required("tension")?.positive()?;
        let thickness = table.optional("thickness", Node::positive)?;
        let mobility = table.optional("mobility", Node::positive)?;
        let is_default_scheme = scheme == Scheme::Conservative;
        let preserve_volume =
            table.optional("preserve_volume", |node| preserve_volume(node, scheme))?.unwrap_or(is_default_scheme);
        let viscosity_mean = table.optional("viscosity_mean", |n| n.word(MEANS))?;
        let free_energy = table.optional("free_energy", |n| n.word(ENERGIES))?.unwrap_or(FreeEnergy::Quartic);
        let is_thin = is_default_scheme && preserve_volume && free_energy == FreeEnergy::Quartic;
        let (cells, mean) = if is_thin { (THIN, ViscosityMean::Sharp) } else { (THICK, ViscosityMean::Linear) };
        Ok(TwoPhase {
            ambient,
            tension,
            thickness: thickness.unwrap_or(cells * domain.spacing()),
            mobility,
            preserve_volume,
            viscosity_mean: viscosity_mean.unwrap_or(mean),
            free_energy,
            is_thin,
            is_default: [thickness.is_none(), viscosity_mean.is_none()],
            is_inherited: false,
        })
    })?;
    Ok((liquid, Some(two_phase)))
}

impl TwoPhase {
    /// Takes the thickness, the mobility and the viscosity's mean that it leaves open from the text of an earlier run's
    /// case. `None` if that lacks one.
    pub fn inherit(&mut self, earlier: &str) -> Option<()> {
        let earlier = earlier.parse::<toml_edit::DocumentMut>().ok()?;
        let value = |key: &str| earlier.get("interface")?.get(key);
        let number = |key: &str| value(key)?.as_float().filter(|number| number.is_normal() && *number > 0.0);
        if self.is_default[0] {
            self.thickness = number("thickness")?;
        }
        if self.is_default[1] {
            let word = value("viscosity_mean")?.as_str()?;
            self.viscosity_mean = MEANS.iter().find(|(name, _)| *name == word)?.1;
        }
        self.mobility = Some(self.mobility.or_else(|| number("mobility"))?);
        self.is_inherited = true;
        Some(())
    }
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    write_fluid(out, "liquid", &case.liquid);
    let Some(two_phase) = &case.two_phase else { return };
    write_fluid(out, "ambient", &two_phase.ambient);
    out.section("interface");
    out.key("tension", &two_phase.tension);
    out.key("thickness", &two_phase.thickness);
    out.optional("mobility", &two_phase.mobility);
    out.key("preserve_volume", &two_phase.preserve_volume);
    out.word("viscosity_mean", MEANS, two_phase.viscosity_mean);
    out.word("free_energy", ENERGIES, two_phase.free_energy);
}

fn preserve_volume(node: &Node, scheme: Scheme) -> Result<bool> {
    match node.flag()? {
        true if scheme == Scheme::SemiImplicit => {
            Err(node.conflict(None, "must be false in the semi-implicit scheme, which needs a constant mobility"))
        }
        wanted => Ok(wanted),
    }
}

/// The error for a two-phase key in a single-phase case.
pub(super) fn needs_ambient(root: &Table, node: &Node) -> Error {
    root.misspelling_of("ambient").unwrap_or_else(|| node.error("needs a second fluid; add [ambient], or remove it"))
}

fn fluid(table: &Table) -> Result<Fluid> {
    Ok(Fluid { density: table.required("density")?.positive()?, viscosity: table.required("viscosity")?.positive()? })
}

fn write_fluid(out: &mut Writer, name: &str, fluid: &Fluid) {
    out.section(name);
    out.key("density", &fluid.density);
    out.key("viscosity", &fluid.viscosity);
}
