use super::*;

fn report(files: &[(&str, &str)]) -> String {
    let dir = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(dir.path().join(name), text).unwrap());
    fs::read_to_string(write_report(&Folder::of_results(dir.path()).unwrap()).unwrap()).unwrap()
}

#[test]
fn the_users_text_stays_text() {
    let words = "</title></pre><b>a & b";
    let summary = serde_json::json!({
        "status": "failed", "error": words, "title": words, "warnings": [words], "device": words, "steps": words,
        "numbers": { words: 1.5 },
    });
    let case = format!("[[solid]]\npath = '{words}'\n['{words}']\n'{words}' = 1\n[boundary.x]\ntype = '{words}'");
    let page =
        report(&[(SUMMARY, &summary.to_string()), (CASE, &case), (SERIES, &format!("time,{words}\n0,1\n1,2\n"))]);
    assert!(!page.contains("<b>"));
    assert_eq!(page.matches("&lt;/title&gt;&lt;/pre&gt;&lt;b&gt;a &amp; b").count(), 16);
}

#[test]
fn any_series_can_be_plotted() {
    for (rows, plots) in
        [("", 0), ("0,1,\n", 1), ("0,0,1e-320\n0,0,inf\n", 2), ("0,1e299,5\n1e-9,-1e299,5.000000000001\n", 2)]
    {
        let page = report(&[(SERIES, &format!("time,a,b\n{rows}"))]);
        assert_eq!(page.matches("<svg").count(), plots, "{rows}");
        assert!(page.contains("no summary") && !page.contains("NaN"));
    }
}

#[test]
fn damaged_files_are_left_out() {
    let page = report(&[(SUMMARY, "{\"status\": "), (CASE, "[domain"), (SERIES, "\u{0}")]);
    assert!(page.contains("no summary") && page.contains("[domain") && !page.contains("<svg"));
    assert!(Folder::of_results(tempfile::tempdir().unwrap().path()).is_err());
}

#[test]
fn a_series_that_a_spreadsheet_saved_gives_the_same_plots() {
    let plain = "time,a\n0,1.5\n0.5,2.25\n1,-3e-2\n";
    let (expected, semicolons) = (report(&[(SERIES, plain)]), plain.replace(',', ";"));
    let plots = |page: &str| page[page.find("<svg").unwrap()..page.rfind("</svg>").unwrap()].to_owned();
    for text in [
        format!("\u{feff}{}", semicolons.replace('.', ",").replace('\n', "\r\n")),
        format!("sep=;\n{semicolons};\n"),
        plain.replace(',', "\t"),
        plain.replace("2.25", "\"2,25\"").replace("time", "\"Time\""),
    ] {
        assert_eq!(plots(&report(&[(SERIES, &text)])), plots(&expected), "{text}");
    }
    assert!(report(&[(SERIES, "t,a\n0,1\n")]).contains("no `time` column"));
}
