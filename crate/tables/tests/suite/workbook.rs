use crate::support::{assert_refused, packed, sample, sheet_xml, workbook};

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
