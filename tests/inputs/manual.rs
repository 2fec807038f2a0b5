use std::fs;
use std::path::Path;

use meniscus::Case;
use toml_edit::DocumentMut;

/// What an excerpt leaves out is taken from here.
fn rest(dim: usize) -> DocumentMut {
    let text = format!(
        "domain = {{ size = {:?}, cells = {:?} }}
         liquid = {{ density = 1, viscosity = 1 }}
         ambient = {{ density = 1, viscosity = 1 }}
         interface = {{ tension = 1 }}
         time = {{ end = 1 }}",
        vec![1; dim],
        vec![8; dim]
    );
    text.parse().unwrap()
}

fn load(block: &str) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    for name in block.split("path = \"").skip(1).filter_map(|rest| rest.split('"').next()) {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let load = |text: &str| {
        let path = folder.path().join("case.toml");
        fs::write(&path, text).unwrap();
        Case::load(path, &[]).map(drop).map_err(|error| error.to_string())
    };
    let given: DocumentMut = block.parse().map_err(|error| format!("{error}"))?;
    if given.contains_key("domain") && given.contains_key("time") {
        return load(block);
    }
    let completed = |dim: usize| {
        let mut whole = given.clone();
        for (key, table) in rest(dim).iter() {
            whole.entry(key).or_insert(table.clone());
        }
        load(&whole.to_string())
    };
    completed(2).or_else(|planar| completed(3).map_err(|error| format!("{planar}\nor in 3D: {error}")))
}

#[test]
fn every_toml_block_loads() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|page| page.unwrap().path());
    let mut count = 0;
    for page in pages.filter(|path| path.is_file()).chain([root.join("README.md")]) {
        for block in fs::read_to_string(&page).unwrap().split("```toml").skip(1) {
            let block = block.split("```").next().unwrap();
            load(block).unwrap_or_else(|error| panic!("{}: {error}", page.display()));
            count += 1;
        }
    }
    assert!(count >= 8 && load("[output]\nframe = 1").is_err());
}

#[test]
fn the_manuals_checks_are_rows_that_verify_wrote() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let [all, page] = ["docs/checks.md", "docs/validation.md"].map(|name| fs::read_to_string(root.join(name)).unwrap());
    let quoted: Vec<&str> = page.lines().filter(|line| line.starts_with("| `")).collect();
    assert!(quoted.len() > 10 && !all.contains("| MISS |"));
    for row in quoted {
        assert!(all.lines().any(|line| line == row), "{row}");
    }
    for line in crate::meniscus(root, "verify --list", 0).stdout.lines() {
        assert!(all.contains(&format!("| `{}` |", line.split_whitespace().next().unwrap())), "{line}");
    }
}
