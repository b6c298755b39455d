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
        "Claims of 2024\n1.234,50 €\n12,25 €\n7,00 €",
        "Claims\nid,amount,,Mean,417.9\n1,1234.5\n2,12.25\n3,7\n",
        "Claims\n1\t1234.5\n2\t12.25\n3\t7\n",
        "x,kind\n1234.5,a\n12.25,b\n7,c\n\n417.9,Average\n",
        "2024\namount\n1234.5\n12.25\n7\n",
        "Rows;3\nid;paid\n1;1234,5\n2;12,25\n3;7\n",
        "id,amount\n1,1234.5,\n2,12.25,\n3,7,\n",
        "id;amount\n1;CHF 1’234.50;checked\n2;chf 12.25\n3;Fr. 7.–\n",
        "Betrag, in Euro\n1.234,5\n12,25\n7,-\n",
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
    for file in [
        "id,amount\n1,9,244.72\n2,372.19\n",
        "id,amount,\n1,9,244.72,\n2,372.19,\n",
        "id,amount,note\n1,9,244.72,\n2,372.19,\n",
        "note;rate;amount\na;b;3;9244.72\nc;4;372.19\n",
    ] {
        let read = sample(file, r#"{"column": "amount"}"#).unwrap();
        assert_eq!(
            (read.values, read.report.skipped[0].line),
            (vec![372.19], 2),
            "{file:?}"
        );
    }
    let mostly = "id,amount\n1,9,244.72\n2,372.19\n3,1,000.00\n4,2,500.10\n";
    assert_refused(sample(mostly, "{}"), "3 of 4 rows, from line 2", None);
}

#[test]
fn totals_and_statistics_are_not_values() {
    let rows = "North,10.5\nTotal loss,90\nAverage,4\nSouth,20\nMax Weber,7\n";
    for (ending, left_out) in [
        ("", 0),
        ("Total (EUR):,131.5\n", 1),
        ("Total général,131.5\n", 1),
        ("Total claims,132\n", 1),
        (",131.5\n", 1),
        ("All,131.5\nMinimum,4\nSource: ours\n", 3),
        ("\nNumber of claims,5\nAverage claim,26.3\n", 2),
    ] {
        for (form, file) in saved_forms(&format!("kind,amount\n{rows}{ending}")) {
            // Rows that are all set apart leave no gap to mark the end.
            if form.starts_with("empty rows") && ending.starts_with('\n') {
                continue;
            }
            let read = sample(file, "{}").unwrap_or_else(|error| panic!("{form}: {error}"));
            assert_eq!(
                read.values,
                [10.5, 90.0, 4.0, 20.0, 7.0],
                "{ending:?} as {form}"
            );
            assert_eq!(read.report.skipped_count, left_out, "{ending:?} as {form}");
        }
    }
    for (file, values) in [
        (
            "a,x\nN,1.5\nN,2\nN Total,3.5\nS,4\nS Total,4\nGrand Total,7.5\n",
            &[1.5, 2.0, 4.0][..],
        ),
        ("a,x\nAverage,3\nPoor,5\nAverage,4\n", &[3.0, 5.0, 4.0]),
        (
            "a,x\nb,3\nc,5\nTotal loss,90\nd,1\nTotal loss,70\n",
            &[3.0, 5.0, 90.0, 1.0, 70.0],
        ),
        ("state,x\nSC,3\nSD,5\nSD,4\n", &[3.0, 5.0, 4.0]),
        ("id,x\nSUM-1,3\nSD-2,5\nMAX-3,4\n", &[3.0, 5.0, 4.0]),
        ("x\n1\n2\n3\n6\n", &[1.0, 2.0, 3.0, 6.0]),
        ("x\n1\n2\n3\n\n9\n", &[1.0, 2.0, 3.0, 9.0]),
    ] {
        assert_eq!(sample(file, "{}").unwrap().values, values, "{file:?}");
    }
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
            "a,x\nb,\"1,234\"\nc,\"2,500\"\n",
            "thousands",
            "decimal",
            r#"{"decimal": "."}"#,
            1234.0,
        ),
        (
            "x\nR$ 1.234\nR$ 2.500\n",
            "thousands",
            "decimal",
            r#"{"decimal": ","}"#,
            1234.0,
        ),
        (
            "id, amount\n7,50\n9,20\n",
            "or several",
            "delimiter",
            r#"{"delimiter": ","}"#,
            50.0,
        ),
        (
            "id,size\n7,5kg\n9,2kg\n",
            "\"size\", such as \"5kg\"",
            "column",
            r#"{"column": "id"}"#,
            7.0,
        ),
        (
            "year,damage\n2020,5kg\n2021,2kg\n",
            "not numbers",
            "column",
            r#"{"column": "year"}"#,
            2020.0,
        ),
        (
            "year,damage\n2020,slight\n2021,heavy\n",
            "count or date",
            "column",
            r#"{"column": "year"}"#,
            2020.0,
        ),
        (
            "policy,amount\n881,1\n75,2\n",
            "Several",
            "column",
            r#"{"column": "amount"}"#,
            1.0,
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
            vec!["\"1.234\" on line 2 was read as 1234, with a decimal comma.".to_owned()]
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
    let notes = sample("x\n$5\n6 EUR\n", "{}").unwrap().report.notes;
    assert!(
        notes[0].contains("mixes $ (line 2) and EUR (line 3)"),
        "{notes:?}"
    );
}
