use crate::support::{assert_refused, matrix, saved_forms};
use lnsum_tables::{ErrorKind, MatrixKind, Topic};

const VALUES: [[f64; 3]; 3] = [[1.0, 0.15, -0.55], [0.15, 1.0, 0.07], [-0.55, 0.07, 1.0]];
const WHOLE: &str = ",A,Bé,C\nA,1,0.15,-0.55\nBé,0.15,1,0.07\nC,-0.55,0.07,1\n";

fn assert_reads(layouts: &[&str], labels: Option<[&str; 3]>) {
    for layout in layouts {
        for (form, file) in saved_forms(layout) {
            let read =
                matrix(file, "{}").unwrap_or_else(|error| panic!("{layout:?} as {form}: {error}"));
            assert_eq!(read.values, VALUES, "{layout:?} as {form}");
            assert_eq!(
                read.labels,
                labels.map(|labels| labels.map(String::from).to_vec()),
                "{layout:?} as {form}"
            );
            assert_eq!(read.kind, MatrixKind::Correlation);
        }
    }
}

#[test]
fn labelled_layouts_in_every_saved_form() {
    let layouts = [
        WHOLE,
        "Asset,A,Bé,C\nA,100%,,\nBé,15%,100%,\nC,-55%,7%,100%\nSource: our own\n",
        ",A,Bé,C\nA,100,15,-55\nBé,,100,7\nC,,,100\n",
        "A,Bé,C\n1,0.15,-0.55\n0.15,1,0.07\n-0.55,0.07,1\n",
        "A,1\nBé,0.15,1\nC,-0.55,0.07,1\n",
        "A,Bé,C\nA,1,0.15,-0.55\nBé,0.15,1,0.07\nC,-0.55,0.07,1\n",
        ",A,Bé,C\nC,-0.55,0.07,1\nA,1,0.15,-0.55\nBé,0.15,1,0.07\n",
        ",A,Bé,C\nA,-\nBé,0.15,-\nC,-0.55,0.07,-\n",
        "A,Bé,C\n0.15\n-0.55,0.07\n",
        "A,Bé,C\n,0.15,-0.55\n,,0.07\n",
        "A,,0.15,-0.55\nBé,,,0.07\nC,,,\n",
        ",A,Bé,C\nBé,,,0.07\nC,,,\nA,,0.15,-0.55\n",
        "A,Bé,C,\n1,0.15,-0.55,A\n0.15,1,0.07,Bé\n-0.55,0.07,1,C\n",
        "Name,Code,A,Bé,C,Note\nAn,A,1,,,ours\nBe,Bé,0.15,1,,\nCe,C,-0.55,0.07,1,new\n",
        ",A,Bé,C\nA,1,NA,NA\nBé,0.15,1,NA\nC,-0.55,0.07,1\n",
        ",A,Bé,C\n-,-,-,-\nA,1,0.15,-0.55\nBé,0.15,1,0.07\nC,-0.55,0.07,1\nTotal,0.6,1.22,0.52\n",
        ",A,Bé\nBé,0.15\nC,-0.55,0.07\n",
        ",A,Bé,C\nA,,0.15,-0.55\nBé,,,0.07\nC,,,\n",
    ];
    assert_reads(&layouts, Some(["A", "Bé", "C"]));
    assert_reads(
        &[",0,1,2\n0,1,0.15,-0.55\n1,0.15,1,0.07\n2,-0.55,0.07,1\n"],
        Some(["0", "1", "2"]),
    );
}

#[test]
fn unlabelled_layouts_in_every_saved_form() {
    let layouts = [
        "1,0.15,-0.55\n0.15,1,0.07\n-0.55,0.07,1\n",
        "1\n0.15,1\n-0.55,0.07,1\n",
        "1,0.15,-0.55\n,1,0.07\n,,1\n",
        "1,0.15,-0.55\n1,0.07\n1\n",
        "1,0.15,-0.55\nNaN,1,0.07\nNaN,NaN,1\n",
    ];
    assert_reads(&layouts, None);
}

#[test]
fn a_matrix_printed_with_spaces() {
    let read = matrix(
        "      A     B     C\nA  1.00  0.15 -0.55\nB  0.15  1.00  0.07\nC -0.55  0.07  1.00\n",
        "{}",
    );
    assert_eq!(read.unwrap().values, VALUES);
}

#[test]
fn a_label_may_look_like_a_missing_value() {
    assert_eq!(
        matrix(",NA,EU\nNA,1,0.2\nEU,0.2,1", "{}")
            .unwrap()
            .labels
            .unwrap(),
        ["NA", "EU"]
    );
}

#[test]
fn the_diagonal_tells_a_covariance() {
    let read = matrix("4\n1,9\n", "{}").unwrap();
    assert_eq!(
        (read.values, read.kind),
        (vec![vec![4.0, 1.0], vec![1.0, 9.0]], MatrixKind::Covariance)
    );
    assert_eq!(
        matrix("100,5\n5,100\n", r#"{"kind": "covariance"}"#)
            .unwrap()
            .values[0],
        [100.0, 5.0]
    );
    assert_refused(
        matrix("4\n1,9\n", r#"{"kind": "correlation"}"#),
        "1 on its diagonal",
        None,
    );
}

#[test]
fn a_triangle_without_its_diagonal_is_not_taken_for_a_covariance() {
    for file in [
        "0.15\n-0.55,0.07\n",
        "0.15,-0.55\n,0.07\n",
        "15%\t-55%\n\t7%\n",
    ] {
        for json in [
            r#"{"kind": "correlation"}"#,
            r#"{"names": ["a", "b", "c"]}"#,
        ] {
            assert_eq!(matrix(file, json).unwrap().values, VALUES, "{file:?}");
        }
        assert_refused(matrix(file, "{}"), "without their diagonal", Some("kind"));
    }
    assert_eq!(
        matrix("-0.2\n0.1,0.3\n", "{}").unwrap().values[0],
        [1.0, -0.2, 0.1]
    );
    assert_refused(
        matrix("B,0.15\nC,-0.55,0.07\n", "{}"),
        "add their diagonal",
        None,
    );
    let possible = matrix("0.04\n0.01,0.09\n", "{}").unwrap();
    assert_eq!(possible.values, [[0.04, 0.01], [0.01, 0.09]]);
    assert!(possible.notes[0].contains("read as a covariance"));
}

#[test]
fn labels_are_matched_to_names() {
    let read = matrix(WHOLE, r#"{"names": ["c", " a"]}"#).unwrap();
    assert_eq!(read.values, [[1.0, -0.55], [-0.55, 1.0]]);
    assert!(read.notes[0].contains("\"Bé\""));
    assert!(
        matrix(",A,B\nB,0.2,1\nA,1,0.2\n", "{}").unwrap().notes[0].contains("order of the columns")
    );
    assert_refused(
        matrix(WHOLE, r#"{"names": ["A", "Gold"]}"#),
        "no row for \"Gold\"",
        Some("missing"),
    );
    assert_refused(matrix(WHOLE, r#"{"names": ["A", "a"]}"#), "Two terms", None);
    assert_refused(matrix("1,0\n0,1\n", r#"{"names": ["A"]}"#), "2 by 2", None);
}

#[test]
fn a_faulty_matrix_is_refused_and_never_mended() {
    for (file, cause) in [
        (
            ",A,B\nA,1,0.2\nB,0.3,1\n",
            "not symmetric. Row \"B\", column \"A\" (line 3) is 0.3",
        ),
        ("1,0.2,0.1\n0.2,1,0.3\n", "2 rows and 3 columns"),
        ("1,0.2\nabc,1\n", "\"abc\" on line 2"),
        (",A,B\nA,1,0.2\nB,0.2,\n", "is empty"),
        (",A,A\nA,1,0.2\nA,0.2,1\n", "twice"),
        (",A,B\nA,1,0.2\nX,0.2,1\n", "differ"),
        (",A,B,C\nA,1,0.2,0.1\nB,0.2,1,0.3\n", "differ"),
        (",A,B\nX,1\nB,0.2,1\n", "differ"),
        ("a,b\n", "no numbers"),
        ("Version,3\n", "a single number"),
        ("A,B,C\n1,0.2\n0.2,1\n", "under 3 labels"),
        (&"1\n".repeat(3000), "the limit is 2000"),
    ] {
        assert_refused(matrix(file, "{}"), cause, None);
    }
    let gapped = "1\n0.2,1\n,0.1,1\n";
    assert_refused(matrix(gapped, "{}"), "empty on both sides", Some("missing"));
    let filled = matrix(gapped, r#"{"missing": "zero"}"#).unwrap();
    assert_eq!(filled.values[0], [1.0, 0.2, 0.0]);
    assert_eq!(
        matrix("1\n0.9,1\n-0.6,0.7,1\n", "{}").unwrap().values[0],
        [1.0, 0.9, -0.6]
    );
}

#[test]
fn single_precision_rounding_is_evened_out_and_noted() {
    let read = matrix(
        "1.0000001,0.41234568,-1.0000001\n0.41234565,0.9999998,0.3\n-1,0.3,1\n",
        "{}",
    )
    .unwrap();
    assert_eq!(
        read.values,
        [
            [1.0, 0.41234565, -1.0],
            [0.41234565, 1.0, 0.3],
            [-1.0, 0.3, 1.0]
        ]
    );
    assert_eq!(
        (read.kind, read.assumptions[0].kind),
        (MatrixKind::Correlation, Topic::Rounding)
    );
    assert_refused(matrix("1,0.4123\n0.4124,1\n", "{}"), "not symmetric", None);
    assert_eq!(
        matrix("0.999,0\n0,1\n", "{}").unwrap().kind,
        MatrixKind::Covariance
    );
}

#[test]
fn labels_that_only_count_are_no_names() {
    for file in [
        ",V1,V2\n1,1,0.4\n2,0.4,1\n",
        ",X1,X2\nX1,1,0.4\nX2,0.4,1\n",
        ",0,1\n0,1,0.4\n1,0.4,1\n",
        "\tRow 1\tRow 2\nRow 1\t1\nRow 2\t0.4\t1\n",
        "     [,1] [,2]\n[1,]  1.0  0.4\n[2,]  0.4  1.0\n",
    ] {
        let read = matrix(file, r#"{"names": ["Oil", "Gas"]}"#)
            .unwrap_or_else(|error| panic!("{file}{error}"));
        assert_eq!(read.values, [[1.0, 0.4], [0.4, 1.0]], "{file}");
    }
    let read = matrix(
        ",Oil,US.gas\n1,4,1\n2,1,9\n",
        r#"{"names": ["US gas", "Oil"]}"#,
    )
    .unwrap();
    assert_eq!(read.values, [[9.0, 1.0], [1.0, 4.0]]);
}

#[test]
fn a_title_tells_correlations_of_ranks() {
    assert!(
        matrix(format!("Spearman's rho\n{WHOLE}"), "{}")
            .unwrap()
            .ranks
    );
    assert!(!matrix(WHOLE, "{}").unwrap().ranks);
}

#[test]
fn a_matrix_past_the_limit_is_refused_by_its_first_rows() {
    // The quotation mark that is never closed would be the cause if the reader got that far.
    let file = format!("{}\"\n1\n", format!("{}1\n", "0,".repeat(2000)).repeat(300));
    assert_eq!(matrix(file, "{}").unwrap_err().kind, ErrorKind::Limit);
}
