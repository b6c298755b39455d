use crate::support::{
    assert_refused, assert_terms, matrix, packed, packed_with, sample, sheet_xml, terms, workbook,
};
use lnsum_tables::Topic;

#[test]
fn stored_numbers_are_never_ambiguous() {
    assert_eq!(
        sample(workbook(&[("S", "x\n1.234\n980")]), "{}")
            .unwrap()
            .values,
        [1.234, 980.0]
    );
}

#[test]
fn the_only_sheet_that_fits_is_read_and_two_are_a_question() {
    let file = workbook(&[
        ("Cover", "Our claims"),
        ("Old", "paid\n1"),
        ("New", "amount\n2"),
    ]);
    assert_refused(sample(&file, "{}"), "\"Old\", \"New\"", Some("sheet"));
    assert_eq!(sample(&file, r#"{"sheet": "new"}"#).unwrap().values, [2.0]);
    assert_eq!(
        sample(&file, r#"{"column": "paid"}"#).unwrap().values,
        [1.0]
    );
    assert_refused(
        sample(&file, r#"{"sheet": "Other"}"#),
        "no sheet",
        Some("sheet"),
    );
    assert_eq!(
        sample(workbook(&[("Cover", "Our claims"), ("Data", "x\n3")]), "{}")
            .unwrap()
            .values,
        [3.0]
    );
}

#[test]
fn a_formula_gives_its_saved_result_or_is_reported() {
    let xml = sheet_xml("x\n5\n6\n7").replace("<v>5</v>", "<f>2+3</f><v>5</v>");
    for unsaved in ["<f>2*3</f>", "<f>2*3</f><v/>"] {
        let file = packed(&[("S", xml.replace("<v>6</v>", unsaved).into_bytes())]);
        let read = sample(file, "{}").unwrap();
        assert_eq!(
            (read.values, read.report.skipped[0].line),
            (vec![5.0, 7.0], 3)
        );
    }
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let xml = sheet_xml("x\n5\n6\nend").replace("A4", "XFD1048576");
    let read = sample(packed(&[("S", xml.into_bytes())]), "{}").unwrap();
    assert_eq!(
        (read.values, read.report.skipped[0].line),
        (vec![5.0, 6.0], 1_048_576)
    );
}

/// The workbook with another size declared for its first part.
fn declaring(size: u32) -> Vec<u8> {
    let mut file = workbook(&[("S", "x\n5\n6")]);
    let directory = file
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    file[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
    file
}

#[test]
fn the_unpacked_size_is_limited_whatever_is_declared() {
    assert_refused(
        sample(declaring(3_000_000_000), "{}"),
        "unpacks to 3001 MB: the limit is 500 MB",
        None,
    );
    assert_refused(sample(declaring(10), "{}"), "damaged", None);
    assert_refused(sample(&declaring(10)[..100], "{}"), "damaged", None);
}

/// A workbook of one sheet, with a style for the cell at each of these places.
fn styled(table: &str, styles: &[(&str, u8)]) -> Vec<u8> {
    let style = |xml: String, (place, style): &(&str, u8)| {
        xml.replace(
            &format!(r#""{place}""#),
            &format!(r#""{place}" s="{style}""#),
        )
    };
    packed(&[(
        "S",
        styles.iter().fold(sheet_xml(table), style).into_bytes(),
    )])
}

#[test]
fn percent_formats_read_as_their_csv_twins() {
    let table = "Fund,Weight (%),Return,Vol (%)\nA,0.35,0.0725,18\nB,-0.05,0.001,7";
    let file = styled(
        table,
        &[("B2", 1), ("B3", 1), ("C2", 2), ("C3", 2), ("D2", 3)],
    );
    let twin = "Fund,Weight (%),Return,Vol (%)\nA,35%,7.25%,18%\nB,-5%,0.1%,7";
    assert_terms(&file, "{}", "A 0.35 0.0725 0.18 1; B -0.05 0.001 0.07 1");
    assert_eq!(terms(file, "{}"), terms(twin, "{}"));
    assert_terms(
        styled("Job,0.1,0.9\nA,2,5", &[("B1", 1), ("C1", 2)]),
        "{}",
        "A 1 0.1 2 0.9 5",
    );
    assert_refused(
        terms(styled("Job,Mean,SD\nA,50,0.1", &[("C2", 1)]), "{}"),
        "cv",
        Some("columns"),
    );
    let digits = styled("x\n0.30000000000000004\n12.5", &[("A2", 1), ("A3", 1)]);
    assert_eq!(
        sample(digits, "{}").unwrap().values,
        [0.30000000000000004, 12.5]
    );
}

#[test]
fn a_currency_format_gives_the_currency() {
    let file = styled("Fund,Value,Return,Vol\nA,-1.234,0.07,0.18", &[("B2", 5)]);
    assert_terms(&file, "{}", "A -1.234 0.07 0.18 1");
    assert_eq!(
        terms(file, "{}").unwrap().units.currency.as_deref(),
        Some("€")
    );
}

#[test]
fn durations_are_refused_by_name() {
    let styles = [("B2", 4), ("B3", 4), ("C2", 4), ("C3", 4)];
    assert_refused(
        sample(styled("call,wait\na,0.1\nb,0.2", &styles), "{}"),
        "duration",
        None,
    );
    assert_refused(
        terms(styled("job,mean,sd\na,0.1,0.1\nb,0.2,0.1", &styles), "{}"),
        "duration",
        None,
    );
}

#[test]
fn formulas_without_results_are_refused() {
    let with = |table: &str, result: &str, settings: &str| {
        let xml = sheet_xml(table).replace("<v>7</v>", &format!("<f>3+4</f>{result}"));
        packed_with(&[("S", xml.into_bytes())], settings)
    };
    let stale = r#"<calcPr fullCalcOnLoad="1"/>"#;
    let table = "name,mu,sigma\na,1,2\nb,7,1";
    for (result, settings) in [("", ""), ("<v/>", ""), ("<v>0</v>", stale)] {
        assert_refused(
            terms(with(table, result, settings), "{}"),
            "formula under \"mu\" on line 3",
            None,
        );
        assert_refused(
            sample(with("x\n7\n7\n5", result, settings), "{}"),
            "formula",
            None,
        );
        assert_refused(
            sample(with("x\n7\n7", result, settings), "{}"),
            "formula",
            None,
        );
        assert_refused(
            matrix(with("1,7\n7,1", result, settings), "{}"),
            "formula",
            None,
        );
        assert_terms(
            with("name,mean,sd\na,3,2\nb,4,1\nTotal,7", result, settings),
            "{}",
            "a 1 3 2; b 1 4 1",
        );
    }
    assert_terms(with(table, "<v>0</v>", ""), "{}", "a 1 1 2; b 1 0 1");
    assert_terms(with(table, "<v>7</v>", stale), "{}", "a 1 1 2; b 1 7 1");
}

#[test]
fn hidden_rows_and_columns_are_read_and_mentioned() {
    let xml = sheet_xml("x\n5\n6\n7").replace(r#"<row r="3""#, r#"<row r="3" hidden="true""#);
    let read = sample(packed(&[("S", xml.into_bytes())]), "{}").unwrap();
    assert_eq!(
        (read.values.len(), read.report.assumptions[0].kind),
        (3, Topic::Hidden)
    );
    assert!(read.report.notes[0].ends_with(": 3."));
    let xml = sheet_xml("x\n5").replace(
        "<sheetData>",
        r#"<cols><col min="1" max="1" hidden="1"/></cols><sheetData>"#,
    );
    assert!(
        sample(packed(&[("S", xml.into_bytes())]), "{}")
            .unwrap()
            .report
            .notes[0]
            .contains("hidden columns")
    );
}

#[test]
fn the_directory_of_a_zip_overrules_its_other_headers() {
    // The flags, the time, the date, the checksum and the size of the first part.
    for offset in [6, 10, 12, 14, 22] {
        let mut file = workbook(&[("S", "x\n5\n6")]);
        file[offset] ^= 2;
        assert_eq!(sample(file, "{}").unwrap().values, [5.0, 6.0], "{offset}");
    }
}
