//! `meniscus check`.

use std::path::PathBuf;

use clap::Args;
use indicatif::{HumanBytes, HumanCount};

use super::{CaseArgs, PrecisionArg, print};
use crate::case::Stage;
use crate::output::{disk_bytes, grid_label, lack_of_space, precision_label, rounded, stage_bytes, write_preview};
use crate::run::{Schedule, check_columns};
use crate::simulation::Plan;
use crate::{Error, Result, Simulation};

/// Validate a case, and print its grid, what its files hold, dimensionless numbers, time step, memory and warnings
#[derive(Args)]
#[command(
    after_help = "Examples:\n  meniscus check drop.toml --preview start.png\n  meniscus check drop.toml --set 'domain.cells=[128,128]'"
)]
pub(super) struct Check {
    #[command(flatten)]
    case: CaseArgs,
    /// The floating-point type to plan for
    #[arg(long, value_enum, ignore_case = true, default_value = "f32")]
    precision: PrecisionArg,
    /// Also draw the starting state, to see that solids and drops are where they should be
    #[arg(long, value_name = "FILE.png", value_parser = picture_path)]
    preview: Option<PathBuf>,
}

fn picture_path(text: &str) -> std::result::Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err("the picture is a PNG file, so its name must end in .png".into());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {}", folder.display())),
        None => Ok(path),
    }
}

impl Check {
    pub fn execute(self) -> Result<()> {
        let whole = self.case.load()?;
        let case = whole.at_start().clone();
        Schedule::new(&case.time, &case.output)?;
        let precision = self.precision.into();
        let plan = Plan::new(&case, precision)?;

        let domain = &case.domain;
        let cells = HumanCount(domain.cells.iter().product::<usize>() as u64);
        let mut step = rounded(plan.step);
        if let Some(end) = case.time.end {
            let steps = ((end / plan.step).round() as u64).clamp(1, case.time.steps.unwrap_or(u64::MAX).max(1));
            step += &format!(" (about {} steps at this size)", HumanCount(steps));
        }
        let row = |name: &str, value: String| format!("{name:<9} {value}");
        let mut lines: Vec<String> = case.title.iter().map(|title| row("title", title.clone())).collect();
        lines
            .push(row("grid", format!("{} ({cells} cells of side {})", grid_label(domain), rounded(domain.spacing()))));
        if domain.is_axisymmetric {
            let [radius, length, _] = domain.size.map(rounded);
            lines.push(row("", format!("axisymmetric: a cylinder of radius {radius} (x) and length {length} (y)")));
        }
        for reading in &plan.readings {
            lines.push(row(&reading.label, reading.path.file_name().unwrap_or_default().display().to_string()));
            lines.extend(reading.summary.iter().map(|line| row("", line.clone())));
        }
        lines.extend(plan.porosity.map(|porosity| row("porosity", rounded(porosity))));
        lines.extend(plan.numbers.iter().map(|&(name, value)| row(name, rounded(value))));
        lines.push(row("step", step));
        lines.push(row("memory", format!("{} in {}", HumanBytes(plan.memory_bytes), precision_label(precision))));
        let disk = disk_bytes(&case, precision, plan.step) + stage_bytes(&whole, precision);
        lines.push(row("disk", format!("about {}", HumanBytes(disk))));
        let mut warnings = plan.warnings.clone();
        for (number, stage) in (1..).zip(&whole.stages) {
            lines.push(row(&format!("stage {number}"), describe(stage)));
            if number > 1 && !stage.set.is_empty() {
                let blame = |error: Error| Error::Input(format!("stage {number}: {error}"));
                Schedule::new(&stage.case.time, &stage.case.output).map_err(blame)?;
                let own = Plan::new(&stage.case, precision).map_err(blame)?.warnings.into_iter();
                warnings.extend(own.filter(|it| !plan.warnings.contains(it)).map(|it| format!("stage {number}: {it}")));
            }
        }
        warnings.extend(lack_of_space(disk, "out".as_ref()));
        lines.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
        let has_goals = plan.setup.is_some() && whole.stages.iter().any(|stage| !stage.until.is_empty());
        print(&lines)?;
        if !has_goals && self.preview.is_none() {
            return Ok(());
        }
        let mut simulation = Simulation::from_plan(&case, plan, precision)?;
        check_columns(&whole, &mut simulation)?;
        let Some(path) = self.preview else { return Ok(()) };
        write_preview(&mut simulation, &path)?;
        print(&[row("preview", path.display().to_string())])
    }
}

/// What a stage sets, and what ends it.
fn describe(stage: &Stage) -> String {
    let goals = stage.until.iter().map(|(column, value)| format!("until {column} crosses {}", rounded(*value)));
    let limits = [("for", stage.duration), ("until steady to", stage.case.time.steady)];
    let limits = limits.into_iter().filter_map(|(words, value)| Some(format!("{words} {}", rounded(value?))));
    let ends = limits.chain(goals).collect::<Vec<_>>().join(", or ");
    let set: String = stage.set.iter().map(|(key, value)| format!("{key} = {value}, ")).collect();
    set + if ends.is_empty() { "to the end" } else { &ends }
}
