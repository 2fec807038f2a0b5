//! `report.html`: one page that needs no other file. It is made from whichever results the folder holds, so it serves
//! a failed, interrupted or resumed run as well.

mod html;
mod plots;
mod setup;
mod stages;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine;
use serde_json::Value;

use self::html::{Html, element, table, text};
use super::file;
use super::folder::{ANIMATION, CASE, Folder, REPORT, SERIES, STAGES, SUMMARY};
use super::text::rounded;
use crate::{Error, Result};

/// What each dimensionless number compares.
const NUMBERS: [(&str, &str); 5] = [
    ("Re", "Reynolds: inertia over viscosity"),
    ("Ca", "Capillary: viscosity over tension"),
    ("Cn", "Cahn: interface thickness over size"),
    ("Oh", "Ohnesorge: viscosity over inertia and tension"),
    ("Bo", "Bond: gravity over tension"),
];

impl Folder {
    /// The folder of an earlier run.
    pub fn of_results(path: &Path) -> Result<Self> {
        if [SERIES, SUMMARY].iter().any(|name| path.join(name).is_file()) {
            return Ok(Self(path.to_owned()));
        }
        Err(Error::Input(format!("{} holds no results: it has neither {SERIES} nor {SUMMARY}", path.display())))
    }

    /// Why the report has no plots, if the series is at fault.
    pub fn fault_in_series(&self) -> Option<String> {
        plots::fault(&self.path().join(SERIES))
    }
}

/// Replaces the report, and gives its path.
pub(crate) fn write_report(folder: &Folder) -> Result<PathBuf> {
    let read = |name: &str| fs::read(folder.path().join(name)).ok();
    let summary: Value = read(SUMMARY).and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
    let case = read(CASE).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default();
    let name = folder.path().file_name().unwrap_or("Results".as_ref()).to_string_lossy();
    let title = summary["title"].as_str().map(String::from).or_else(|| setup::title(&case)).unwrap_or(name.into());

    let figure = read(ANIMATION).map(|bytes| {
        let data = base64::engine::general_purpose::STANDARD.encode(bytes);
        Html::trusted(format!(
            r#"<figure><img alt="The frames of the run" src="data:image/gif;base64,{data}"></figure>"#
        ))
    });
    let body = [
        element("h1", text(&title)),
        status(&summary),
        section("Warnings", warnings(&summary)),
        element("div class=lead", figure.unwrap_or_default() + element("div", results(&summary) + numbers(&summary))),
        section("Pressure against saturation", stages::curve(&folder.path().join(STAGES), &case).unwrap_or_default()),
        section("Series", plots::plots(&folder.path().join(SERIES))),
        section("Set-up", setup::tables(&case)),
        element(
            "footer",
            text(&format!("Meniscus {}. All values are in the units of the case.", env!("CARGO_PKG_VERSION"))),
        ),
    ];
    let path = folder.path().join(REPORT);
    file::write(&path, html::page(&title, body.into_iter().collect()))?;
    Ok(path)
}

/// Nothing, if it has no content.
fn section(heading: &str, content: Html) -> Html {
    if content.is_empty() { content } else { element("section", element("h2", text(heading)) + content) }
}

fn status(summary: &Value) -> Html {
    let (tag, word) = match summary["status"].as_str() {
        Some("finished") => ("p class=good", "Finished"),
        Some("steady") => ("p class=good", "Steady"),
        Some("interrupted") => ("p class=note", "Interrupted"),
        Some(_) => ("p class=bad", "Failed"),
        None => return element("p class=note", text("This run has no summary: it is still going, or it was killed.")),
    };
    let place = format!(" at t = {}, step {}", shown(&summary["time"]).unwrap_or_default(), summary["steps"]);
    let error = summary["error"].as_str().map(|error| format!(": {error}")).unwrap_or_default();
    element(tag, element("strong", text(word)) + text(&(place + &error)))
}

fn warnings(summary: &Value) -> Html {
    let warnings = summary["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
    warnings.map(|warning| element("p class=note", text(warning))).collect()
}

fn results(summary: &Value) -> Html {
    let rows = [
        ("Permeability", "/permeability"),
        ("Breakthrough time", "/breakthrough_time"),
        ("Porosity", "/porosity"),
        ("Cells", "/cells"),
        ("Device", "/device"),
        ("Precision", "/precision"),
        ("Seconds in set-up", "/seconds/setup"),
        ("Seconds in steps", "/seconds/stepping"),
        ("Seconds in output", "/seconds/output"),
    ];
    let rows = rows.into_iter().filter_map(|(name, key)| Some([name.into(), shown(summary.pointer(key)?)?]));
    let round = ["Axisymmetric", "totals are for the whole revolution"].map(String::from);
    section("Run", table((summary["axisymmetric"] == true).then_some(round).into_iter().chain(rows)))
}

fn numbers(summary: &Value) -> Html {
    let row = |(name, value): (&String, &Value)| {
        let meaning = NUMBERS.iter().find(|(known, _)| known == name).map_or("", |(_, meaning)| meaning);
        Some([name.clone(), shown(value)?, meaning.to_owned()])
    };
    section("Dimensionless numbers", table(summary["numbers"].as_object().into_iter().flatten().filter_map(row)))
}

fn shown(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(rounded),
        Value::Number(count) => Some(count.to_string()),
        _ => None,
    }
}
