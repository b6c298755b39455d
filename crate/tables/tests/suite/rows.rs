//! Which rows are terms or values, and which are headers, totals or another table.

use crate::support::{assert_refused, assert_terms, sample, terms};
use lnsum_tables::Topic;

const TWO: &str = "A 1 5 2; B 1 9 3";

#[test]
fn a_total_is_known_by_its_label_or_its_arithmetic() {
    for rows in [
        "A,5,2\nB,9,3\nTOTAL:,15,4\n",
        "A,5,2\nStage 1 subtotal,5,2\nB,9,3\nStage 2 subtotal,9,3\nGrand total,14,3.6\n",
        "A,5,2\nB,9,3\nTotal works,14,5\n",
        "A,5,2\nB,9,3\n,14,5\n",
        "A,5,2\nB,9,3\nProject,14,5\n",
        "A,5,2\nB,9,3\nBoth,14,3.6\n",
        "A,5,2\nB,9,3\nWorks,14,5\n",
        "A,5,2\nTotal stage 1,5,2\nB,9,3\nTotal stage 2,9,3\n",
        "Total,14,3.6\nA,5,2\nB,9,3\n",
        "Building,14,3.61\nA,5,2\nB,9,3\n",
        "A,5,2\nB,9,3\nAverage,7,2.5\n",
    ] {
        assert_terms(format!("Task,Mean,SD\n{rows}"), "{}", TWO);
    }
    for file in [
        "Task,Mean,SD\nA,5,2\nB,9,3\nShell,14,3.6\nC,6,2\nD,2,1\nFit-out,8,2.2\nHouse,22,4.2\n",
        "Task,Mean,SD\nShell,14,3.6\nA,5,2\nB,9,3\nFit-out,8,2.2\nC,6,2\nD,2,1\n",
    ] {
        assert_terms(file, "{}", &format!("{TWO}; C 1 6 2; D 1 2 1"));
    }
    assert_terms(
        "Task,Mean,CV\nA,40,0.2\nB,100,0.3\nWorks,140,0.22\n",
        "{}",
        "A 1 40 0.2; B 1 100 0.3",
    );
    assert_terms("Mean,SD,Task\n5,2,A\n9,3,B\n15,4,Total\n", "{}", TWO);
    assert_terms(
        "Phase,Task,Mean,SD\nOne,A,5,2\nOne,B,9,3\nOne,Subtotal,15,4\n",
        "{}",
        TWO,
    );
    assert_terms(
        "Task,P10,P90\nA,2,5\nB,4,9\nTotal cost,7.2,12.4\n",
        "{}",
        "A 1 0.1 2 0.9 5; B 1 0.1 4 0.9 9",
    );
    for total in [
        "Portfolio,65,5.5%,11%",
        "Portfolio,65,4.9%,11%",
        "Ours,65,5.46%,11%",
        "Total value,65,,",
    ] {
        let file = format!("Fund,Value,Return,Vol\nA,40,7%,18%\nB,25,3%,5%\n{total}\n");
        assert_terms(file, "{}", "A 40 0.07 0.18 1; B 25 0.03 0.05 1");
    }
}

#[test]
fn a_term_may_look_like_a_total() {
    for (file, count) in [
        (
            "Fund,Weight,Return,Vol\nA,30%,7%,18%\nB,20%,6%,9%\nTotal Bond Market,50%,3%,5%\n",
            3,
        ),
        (
            "Fund,P5,P95\nTotal Return,0.9,1.2\nA,0.8,1.4\nTotal World Stock,0.8,1.5\n",
            3,
        ),
        ("Task,Mean,SD\nA,19,4\nB,5,1\nC,24,5\nD,7,3\n", 4),
        ("Task,Mean,SD\nA,25,7\nB,12,3\nC,13,4\nD,15,3\n", 4),
        ("Task,Mean,SD\nA,5,2\nB,9,3\nProject management,14,1\n", 3),
        ("Task,Mean,SD\nA,5,2\nLump sum,9,3\n", 2),
        (
            "Risk,Loss type,Mean,SD\nFire,Partial,5,2\nFlood,Total,90,3\nHail,Partial,2,1\n",
            3,
        ),
        (
            "name,mean,sd\na,1,1\nb,1,1\nc,2,2\nd,4,4\ne,8,8\nf,16,16\ng,32,32\n",
            7,
        ),
    ] {
        assert_eq!(terms(file, "{}").unwrap().terms.len(), count, "{file}");
    }
    let read = terms("name,mean,sd\na,10,1\nb,20,2\nc,30,3\n", "{}").unwrap();
    assert_eq!(
        (read.terms.len(), read.report.assumptions[0].kind),
        (3, Topic::Total)
    );
}

#[test]
fn the_option_rows_overrules_the_reader() {
    let file = "Firm,Mean,SD\nShell,5,2\nTotal,9,3\nBP,1,1\n";
    assert_terms(
        file,
        r#"{"rows": {"3": true, "4": false}}"#,
        "Shell 1 5 2; Total 1 9 3",
    );
    let rows = terms(file, "{}").unwrap().preview.rows;
    assert_eq!(
        (rows[1].reason.as_deref(), rows[1].faulty),
        (Some("a total"), false)
    );
}

#[test]
fn what_stands_below_the_table_is_not_more_terms() {
    for below in [
        "\n,A,B\nA,1,0.3\nB,0.3,1\n",
        "Correlation,A,B\nA,1,0.3\nB,0.3,1\n",
        "\nCorrelations\nA,1,0.3\nB,0.3,1\n",
        "\nA,4,1.5\nB,1.5,9\n",
        "\n,1,0.3\n,0.3,1\n",
        "\nLast year\nTask,Mean,SD\nA,4,2\nC,8,3\n",
        "\nSupplier,Price,Lead\nX,4,2\nY,8,3\n",
        "Task,P5,P95\nX,4,6\n",
        "\nTask,5%,95%\nX,4,6\n",
    ] {
        let file = format!("Task,Mean,SD\nA,5,2\nB,9,3\n{below}");
        assert_terms(&file, "{}", TWO);
        assert_eq!(
            terms(&file, "{}").unwrap().report.skipped[0].reason,
            "part of another table",
            "{file}"
        );
    }
    for between in [
        "\n",
        "\nPhase 2\n",
        "C,tbd,tbd\n",
        "\nC,tbd,tbd\n",
        "Task,Mean,SD\n",
    ] {
        assert_terms(format!("Task,Mean,SD\nA,5,2\n{between}B,9,3\n"), "{}", TWO);
    }
}

#[test]
fn a_row_of_data_is_never_a_header() {
    assert_refused(
        terms("A,5%,20%\nB,10%,30%\n", "{}"),
        "no header",
        Some("form"),
    );
    assert_terms(
        "A,5%,20%\nB,10%,30%\n",
        r#"{"form": "holding"}"#,
        "A 1 0.05 0.2 1; B 1 0.1 0.3 1",
    );
    assert_refused(
        terms("Fund,Yield,Swing\nA,5%,95%\nB,10%,30%\n", "{}"),
        "\"Yield\"",
        Some("columns"),
    );
    assert_terms("Risk,5%,95%\nA,1%,3%\n", "{}", "A 1 0.05 0.01 0.95 0.03");
}

#[test]
fn a_year_may_head_a_sample() {
    for file in [
        "Country,2021\nPeru,40\nChad,25\n",
        ",2021\nPeru,40\nChad,25\n",
    ] {
        assert_eq!(sample(file, "{}").unwrap().values, [40.0, 25.0], "{file}");
    }
    assert_refused(
        sample("Branch,2022,2023\nOslo,1,2\nRome,5,7\n", "{}"),
        "\"2023\"",
        Some("column"),
    );
    assert_refused(
        sample("2021\n40\n25\n", "{}"),
        "header with a year",
        Some("firstRow"),
    );
    let file = "Filiale,2021\nUlm,40\nBonn,25\n";
    assert_refused(sample(file, "{}"), "header with a year", Some("firstRow"));
    assert_eq!(
        sample(file, r#"{"firstRow": "headings"}"#).unwrap().values,
        [40.0, 25.0]
    );
    assert_eq!(
        sample(file, r#"{"firstRow": "values"}"#).unwrap().values,
        [2021.0, 40.0, 25.0]
    );
}

#[test]
fn total_may_be_a_kind_of_loss_in_a_sample() {
    for (file, values) in [
        (
            "loss,x\nTotal,900\nPartial,12\nPartial,30\nTotal,700\n",
            &[900.0, 12.0, 30.0, 700.0][..],
        ),
        (
            "id,loss,x\n1,Partial,12\n2,Total,900\n3,Partial,30\n",
            &[12.0, 900.0, 30.0],
        ),
        (
            "loss,x\nPartial,12\nTotal,900\nTotal,700\nPartial,3\nTotal,1615\n",
            &[12.0, 900.0, 700.0, 3.0],
        ),
        (
            "area,x\nN,12\nN,30\nTotal,42\nS,5\nS,6\nTotal,11\n",
            &[12.0, 30.0, 5.0, 6.0],
        ),
        ("area,x\nTotal,47\nN,12\nN,30\nS,5\n", &[12.0, 30.0, 5.0]),
        (
            "id,area,x\n1,N,12\n2,Total,12\n3,S,5\n4,Total,5\n",
            &[12.0, 5.0],
        ),
    ] {
        assert_eq!(sample(file, "{}").unwrap().values, values, "{file}");
    }
}

#[test]
fn row_numbers_are_not_glued_to_values() {
    let file = "7 150\n8 275\n9 900\n";
    assert_refused(sample(file, "{}"), "row number", Some("delimiter"));
    assert_eq!(
        sample(file, r#"{"delimiter": "none"}"#).unwrap().values,
        [7150.0, 8275.0, 9900.0]
    );
    assert_eq!(
        sample("id amount\n1 150\n2 275\n3 900\n", "{}")
            .unwrap()
            .values,
        [150.0, 275.0, 900.0]
    );
    assert_eq!(
        sample("7 150\n2 275\n9 900\n", "{}").unwrap().values,
        [7150.0, 2275.0, 9900.0]
    );
}
