//! `stages.csv`: the last row of the series in each stage, with what the stage set and why it ended.

use serde::{Deserialize, Serialize};

use super::file::{self, cannot_write};
use super::folder::{Folder, STAGES};
use super::text::exact;
use crate::Result;

/// Names and cells. A checkpoint keeps them, and JSON has no NaN.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct StageRow {
    set: Vec<(String, String)>,
    ended: String,
    series: Vec<(String, String)>,
}

impl StageRow {
    pub fn new(set: &[(String, String)], series: &[(String, f64)], ended: &str) -> Self {
        let cell =
            |(name, value): &(String, f64)| (name.clone(), if value.is_nan() { String::new() } else { exact(*value) });
        let bare = |(key, value): &(String, String)| (key.clone(), value.trim_matches('"').to_owned());
        Self { set: set.iter().map(bare).collect(), ended: ended.into(), series: series.iter().map(cell).collect() }
    }
}

/// Replaces the file. A value that was set stands in each later row too, until it is set again.
pub(crate) fn write_stages(folder: &Folder, rows: &[StageRow]) -> Result<()> {
    let path = folder.path().join(STAGES);
    if rows.is_empty() {
        return file::remove(&path);
    }
    let names = |part: fn(&StageRow) -> &[(String, String)]| {
        let mut names: Vec<&str> = Vec::new();
        for (name, _) in rows.iter().flat_map(part) {
            names.extend((name != "stage" && !names.contains(&name.as_str())).then_some(name.as_str()));
        }
        names
    };
    let (keys, columns) = (names(|row| &row.set), names(|row| &row.series));
    let find = |cells: &[(String, String)], name: &str| cells.iter().find(|it| it.0 == name).map(|it| it.1.clone());
    let text = || -> csv::Result<Vec<u8>> {
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(["stage"].iter().chain(&keys).chain(&["ended"]).chain(&columns))?;
        for (n, row) in rows.iter().enumerate() {
            let set = keys.iter().map(|key| rows[..=n].iter().rev().find_map(|row| find(&row.set, key)));
            let series = columns.iter().map(|column| find(&row.series, column));
            let cells =
                [Some((n + 1).to_string())].into_iter().chain(set).chain([Some(row.ended.clone())]).chain(series);
            table.write_record(cells.map(Option::unwrap_or_default))?;
        }
        table.into_inner().map_err(|error| error.into_error().into())
    };
    file::write(&path, text().map_err(|cause| cannot_write(&path, cause))?)
}
