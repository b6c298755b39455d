use crate::support::{assert_refused, options, sample, saved_forms};
use lnsum_tables::{limits, read_sample};

const CLAIMS: &str = "id,date,région,amount\n1,2024-01-01,Zürich,9244.72\n2,2024-02-08,West,372.19\n3,2024-03-15,East,12000\n";

#[test]
fn every_saved_form_gives_the_clean_result() {
    for (form, file) in saved_forms(CLAIMS) {
        for json in ["{}", r#"{"column": "AMOUNT"}"#] {
            let read = sample(&file, json).unwrap_or_else(|error| panic!("{form}: {error}"));
            assert_eq!(read.values, [9244.72, 372.19, 12000.0], "{form}");
            assert_eq!(
                (read.column.as_str(), read.report.skipped_count),
                ("amount", 0),
                "{form}"
            );
        }
    }
}

#[test]
fn layouts_and_spellings() {
    for file in [
        "1234.5\n12.25\n7\n",
        "1234,5\n12,25\n7\n",
        "1,234.5\n12.25\n7\n",
        "1.234,50 €\n12,25 €\n7,00 €",
        "1 234,5\n12,25\n7",
        "Amount, EUR\n1234,5\n12,25\n7,0\n",
        "Claims 2024\n\nBetrag\n1234,5\n12,25\n7,0\n",
        "Claims 2024\n\n1234.5\n12.25\n7\n",
        "id,amount\n1,\"$1,234.50\"\n2,$12.25\n3,$7\n",
        "id,amount\n1,\"1234,5\"\n2,\"12,25\"\n3,7\n",
        "Year:,2024\nname,amount\na,1234.5\nb,12.25\nc,7\n",
        "1,1234.5\n2,12.25\n3,7\n",
        ",x\n0,1234.5\n1,12.25\n2,7\n",
        "a|1234.5\nb|12.25\nc|7\n",
        "name size\nab 1234.5\ncd 12.25\nef 7\n",
        "1234.5, 12.25, 7",
        "name,2024\na,1234.5\nb,12.25\nc,7\n",
        "Report,2024\nid,paid\n1,1234.5\n2,12.25\n3,7\n",
        "kind,x\naverage,1234.5\nb,12.25\nc,7\nAverage,417.9\nMax,1234.5\n",
        "x\tnote\n1\t1234.5\ta\n2\t12.25\tb\n3\t7\tc\n",
        "1234.5 12.25 7\n",
        "note,x\n\"two\nlines\",1234.5\n\"a \"\"b\"\"\",12.25\n5\" pipe,7\n\x1A",
    ] {
        let read = sample(file, "{}").unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(read.values, [1234.5, 12.25, 7.0], "{file:?}");
    }
}

#[test]
fn unusable_rows_are_reported_by_line_in_every_form() {
    let table = "name,amount\na,n/a\nb,2.5\n\nc,0\nd,-4\ne,\nf,7\nTotal,9.5\n";
    let expected = [
        (2, "not a number"),
        (5, "zero"),
        (6, "negative"),
        (7, "empty"),
        (9, "a total"),
    ];
    let shifts_lines = ["sep", "titles", "empty rows"];
    for (form, file) in saved_forms(table)
        .iter()
        .filter(|(form, _)| !shifts_lines.iter().any(|s| form.starts_with(s)))
    {
        let read = sample(file, "{}").unwrap_or_else(|error| panic!("{form}: {error}"));
        let skipped: Vec<_> = read
            .report
            .skipped
            .iter()
            .map(|row| (row.line, row.reason.as_str()))
            .collect();
        assert_eq!(
            (read.values.as_slice(), skipped.as_slice()),
            (&[2.5, 7.0][..], &expected[..]),
            "{form}"
        );
    }
    let read = sample(
        "sep=,\r\nTitle\r\n\r\nnote,x\r\n\"a\r\nb\",1\r\nc,oops\r\n",
        "{}",
    )
    .unwrap();
    assert_eq!(
        (
            read.report.skipped[0].line,
            read.report.skipped[0].text.as_str()
        ),
        (7, "oops")
    );
}

#[test]
fn a_word_below_the_header_is_a_row_and_not_a_header() {
    for file in [
        "amount\npending\n5\n",
        "paid\nn/a\n5\n",
        "amount\nn/a, see note\n5\n",
    ] {
        let read = sample(file, "{}").unwrap();
        assert_eq!(
            (read.values, read.report.skipped[0].line),
            (vec![5.0], 2),
            "{file:?}"
        );
    }
}

#[test]
fn an_unquoted_thousands_comma_is_not_read_as_a_smaller_number() {
    let read = sample("id,amount\n1,9,244.72\n2,372.19\n", "{}").unwrap();
    assert_eq!(
        (read.values, read.report.skipped[0].line),
        (vec![372.19], 2)
    );
}

#[test]
fn ambiguity_is_refused_and_an_option_settles_it() {
    for (file, cause, option, json, first) in [
        (
            "x\n1,234\n2,500\n",
            "\"1,234\" on line 2",
            "decimal",
            r#"{"decimal": ","}"#,
            1.234,
        ),
        (
            "a;x\nb;1.234\nc;2.500\n",
            "\"1.234\" on line 2",
            "decimal",
            r#"{"decimal": ","}"#,
            1234.0,
        ),
        (
            "x\n1.234\n980\n",
            "thousands",
            "decimal",
            r#"{"decimal": "."}"#,
            1.234,
        ),
        (
            "a;x\nb;1.5\nc;2,5\n",
            "line 3",
            "decimal",
            r#"{"decimal": ","}"#,
            2.5,
        ),
        (
            "paid,reserve\n5,6\n7,8\n",
            "\"reserve\"",
            "column",
            r#"{"column": "reserve"}"#,
            6.0,
        ),
        (
            "5.5\t6\n7\t9\n",
            "\"column 2\"",
            "column",
            r#"{"column": "column 2"}"#,
            6.0,
        ),
        (
            "x,x\n5,6\n7,8\n",
            "Several",
            "column",
            r#"{"column": 1}"#,
            6.0,
        ),
        (
            "1,50\n2,20\n3,70\n4,10\n5,90\n",
            "row number",
            "delimiter",
            r#"{"delimiter": ","}"#,
            50.0,
        ),
    ] {
        assert_refused(sample(file, "{}"), cause, Some(option));
        assert_eq!(sample(file, json).unwrap().values[0], first, "{file:?}");
    }
}

#[test]
fn the_rest_of_the_file_settles_the_decimal_mark() {
    assert!(sample("5,20\n7,35\n", "{}").unwrap().report.notes[0].contains("not as two columns"));
    assert_eq!(
        sample("x\n1.234\n2.500\n", "{}").unwrap().values,
        [1.234, 2.5]
    );
    assert_eq!(
        sample("x\n1,234\n1,000,000\n", "{}").unwrap().values,
        [1234.0, 1e6]
    );
    let read = sample("rate;Amount (€)\n0,5;1.234\n", r#"{"column": "amount"}"#).unwrap();
    assert_eq!(
        (read.values, read.report.notes),
        (
            vec![1234.0],
            vec!["\"1.234\" on line 2 was read as 1234.".to_owned()]
        )
    );
}

#[test]
fn what_is_no_sample_is_refused_with_its_cause() {
    assert_refused(sample(" \n", "{}"), "empty", None);
    assert_refused(
        sample("1\n".repeat(limits::ROWS + 200), "{}"),
        "the limit is 10 million rows",
        None,
    );
    assert_refused(sample("a,b\nc,d\n", "{}"), "no column of numbers", None);
    assert_refused(sample("x\n0\n-1\n", "{}"), "line 2", None);
    assert_refused(
        sample(CLAIMS, r#"{"column": "paid"}"#),
        "no column \"paid\"",
        Some("column"),
    );
    assert_refused(
        sample("a,x\nb,1\n\"c,2\nd,3\n\"e,4\nf,5\n", "{}"),
        "line 3 is never closed",
        None,
    );
    assert_refused(
        sample(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR", "{}"),
        "not a table",
        None,
    );
    assert_refused(sample(b"\xD0\xCF\x11\xE0", "{}"), "old xls", None);
    assert_refused(
        sample("1,".repeat(limits::LINE_BYTES), "{}"),
        "too long",
        None,
    );
    assert_refused(
        sample(vec![0; limits::FILE_BYTES + 1], "{}"),
        "the limit is 200 MB",
        None,
    );
}

#[test]
fn a_million_rows_are_read_with_progress_and_a_bounded_report() {
    let file = format!("x\n{}", "2.5\n0\n".repeat(500_000));
    let mut fractions = Vec::new();
    let read = read_sample(file.as_bytes(), &options("{}"), &mut |fraction| {
        fractions.push(fraction)
    })
    .unwrap();
    assert_eq!(
        (read.values.len(), read.report.skipped_count),
        (500_000, 500_000)
    );
    assert_eq!(read.report.skipped.len(), limits::LISTED_ROWS);
    assert!(fractions.len() > 20 && fractions.is_sorted() && fractions.last() == Some(&1.0));
}

#[test]
fn a_first_line_is_not_taken_for_a_header_if_it_could_be_a_value() {
    let read = sample("1O0\n5\n6\n", "{}").unwrap();
    assert_eq!(
        (read.values, read.report.skipped[0].line),
        (vec![5.0, 6.0], 1)
    );
    assert_eq!(
        sample("a,2000\nb,350\nc,1200\n", "{}").unwrap().values,
        [2000.0, 350.0, 1200.0]
    );
    assert_refused(
        sample("100,200,300", "{}"),
        "one number, or several",
        Some("delimiter"),
    );
}

#[test]
fn mixed_currencies_are_pointed_out() {
    let notes = sample("x\n$5\n6 €\n", "{}").unwrap().report.notes;
    assert!(
        notes[0].contains("mixes $ (line 2) and € (line 3)"),
        "{notes:?}"
    );
}
