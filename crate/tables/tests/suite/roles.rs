//! Which column is which, in tables of terms.

use crate::support::{assert_refused, assert_terms, terms};
use lnsum_tables::{Role, Topic};

#[test]
fn each_trade_has_its_own_headings() {
    for (file, expected) in [
        (
            "Asset,Side,Value,Return,Vol\nA,Long,5,6%,15%\nB,Short,2,6%,15%\nC,short,-1,6%,15%\n",
            "A 5 0.06 0.15 1; B -2 0.06 0.15 1; C -1 0.06 0.15 1",
        ),
        ("Field,1P,2P,3P\nA,2,3,5\n", "A 1 0.1 2 0.9 5"),
        (
            "Event,Mean failure rate,EF95\nA,0.01,3\n",
            "A 1 0.01 3 0.95",
        ),
        (
            "Line,Claims per year,Mean claim,SD claim\nA,12,5,2\n",
            "A 1 poisson 12 5 2",
        ),
        (
            "Fund,Market value,Return,Vol\nA,\"£1,200.50\",6%,15%\nB,(£300),-1%,4%\n",
            "A 1200.5 0.06 0.15 1; B -300 -0.01 0.04 1",
        ),
        (
            "Holding,Amount,Expected annual return (%),Std dev (%),Years\nA,$1.5m,6,15,2\n",
            "A 1500000 0.06 0.15 2",
        ),
        (
            "Ticker;Value (€);Exp. return p.a.;Risk\nA;10;6,5%;15%\n",
            "A 10 0.065 0.15 1",
        ),
        (
            "Asset,Value $,Return %,Volatility %\nA,-10,6,15\n",
            "A -10 0.06 0.15 1",
        ),
        (
            "Site,Geometric mean (mg/m3),Geometric SD\nA,2,1.5\n",
            "A 1 2 1.5",
        ),
        (
            "Event,Mean,Error factor (95%)\nA,0.01,3\n",
            "A 1 0.01 3 0.95",
        ),
        (
            "Item,Low (P10),Likely,High (P90)\nA,2,3,5\n",
            "A 1 0.1 2 0.9 5",
        ),
        (
            "Item,Lower 90% CI,Upper 90% CI\nA,2,5\n",
            "A 1 0.05 2 0.95 5",
        ),
        ("Item,10% low,90% high\nA,2,5\n", "A 1 0.1 2 0.9 5"),
        ("Item,Cost P10,Cost P90\nA,2,5\n", "A 1 0.1 2 0.9 5"),
        (
            "Item,Estimate (P10),Estimate (P90)\nA,2,5\n",
            "A 1 0.1 2 0.9 5",
        ),
        (
            "Field,P10 (MMbbl),P90 (MMbbl)\nA,50,20\nB,9,4\n",
            "A 1 0.1 20 0.9 50; B 1 0.1 4 0.9 9",
        ),
        (
            "Field,Low (P90),Best (P50),High (P10)\nA,2,3,5\n",
            "A 1 0.1 2 0.9 5",
        ),
        (",0.05,0.95\nA,2,5\n", "A 1 0.05 2 0.95 5"),
        (
            "Accident year,Reserve,Std. error\n2019,5,2\n2020,9,3\n",
            "2019 1 5 2; 2020 1 9 3",
        ),
        ("Cell,Mean power (dBm),Sigma\nA,-95,8\n", "A 1 -95 8"),
        (
            "No.,Task,Mean duration,SD (days)\n1,A,5,2\n2,B,9,3\n",
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Item,Description,Mean,SD\n1,A,5,2\n2,B,9,3\n",
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Asset,Position,Mean,SD\nA,50000,5,2\nB,-20000,9,3\n",
            "A 50000 5 2; B -20000 9 3",
        ),
        (
            "Asset,Mean,SD,A,B\nA,5,2,1,0.3\nB,9,3,0.3,1\n",
            "A 1 5 2; B 1 9 3",
        ),
        (",name,mean,sd\n4,A,5,2\n17,B,9,3\n", "A 1 5 2; B 1 9 3"),
    ] {
        assert_terms(file, "{}", expected);
    }
    assert_terms(
        "Deal,Best case,Worst case\nA,9,4\n",
        r#"{"level": 0.8}"#,
        "A 1 0.1 4 0.9 9",
    );
    assert_eq!(
        terms("Asset,Value,Return,Vol\nA,-$5,1%,2%\n", "{}")
            .unwrap()
            .units
            .currency
            .as_deref(),
        Some("$")
    );
}

#[test]
fn a_frequency_or_a_probability_is_a_count() {
    assert_terms(
        "Risk,Likelihood,Mean loss,SD\nA,7%,5,2\nB,,9,3\n",
        "{}",
        "A 1 binomial 1 0.07 5 2; B 1 9 3",
    );
    assert_terms(
        "name,mu,sigma,Annual frequency,frequency variance,occurrences,probability,trials\nA,0,1,2.5\nB,0,1,2,5\nC,0,1,,,3\nD,0,1,,,,0.5,4\n",
        "{}",
        "A 1 poisson 2.5 0 1; B 1 negative-binomial 2 5 0 1; C 1 3 0 1; D 1 binomial 4 0.5 0 1",
    );
    assert_refused(
        terms("name,mu,sigma,frequency,probability\nA,0,1,2,0.5\n", "{}"),
        "twice",
        None,
    );
}

#[test]
fn a_column_of_numbers_is_never_dropped_or_made_a_weight_on_a_guess() {
    for (file, json, answer, expected) in [
        (
            "Item,Visits per year,Mean,SD\nA,3,5,2\n",
            "{}",
            r#"{"1": "frequency"}"#,
            "A 1 poisson 3 5 2",
        ),
        (
            "101,A,5,2\n205,B,9,3\n",
            r#"{"form": "mean-sd"}"#,
            r#"{"0": "ignore", "2": "mean", "3": "sd"}"#,
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Item,Qty,Mean,SD\nA,3,5,2\n",
            "{}",
            r#"{"Qty": "count"}"#,
            "A 1 3 5 2",
        ),
        (
            "Item,Value,Mean,SD\nA,3,5,2\n",
            "{}",
            r#"{"value": "value"}"#,
            "A 3 5 2",
        ),
        (
            "Position,Item,Mean,SD\n10,A,5,2\n20,B,9,3\n",
            "{}",
            r#"{"0": "ignore"}"#,
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Item,Risk,Mean,SD\nA,3,5,2\n",
            "{}",
            r#"{"Risk": "ignore"}"#,
            "A 1 5 2",
        ),
        (
            "Jahr,Streuung,Schaden\n2020,2,5\n",
            r#"{"form": "mean-sd"}"#,
            r#"{"Jahr": "name", "Streuung": "sd", "2": "mean"}"#,
            "2020 1 5 2",
        ),
        (
            "Task,5,95\nA,2,6\n",
            r#"{"form": "mean-sd"}"#,
            r#"{"5": "p5", "95": "p95"}"#,
            "A 1 0.05 2 0.95 6",
        ),
        (
            "2020,5,2\n2021,9,3\n",
            r#"{"form": "mean-sd"}"#,
            r#"{"0": "name", "1": "mean", "2": "sd"}"#,
            "2020 1 5 2; 2021 1 9 3",
        ),
        (
            "A,2,3,6\n",
            r#"{"form": "quantiles", "level": 0.9}"#,
            r#"{"1": "p10", "2": "ignore", "3": "p90"}"#,
            "A 1 0.1 2 0.9 6",
        ),
        (
            "Item,Mean,SD\nA,1.07,18%\n",
            "{}",
            r#"{"SD": "sd"}"#,
            "A 1 1.07 0.18",
        ),
        (
            "Fund,Value,Weight,Return,Vol\nA,50,100%,1%,2%\n",
            "{}",
            r#"{"Value": "weight", "Weight": "ignore"}"#,
            "A 50 0.01 0.02 1",
        ),
    ] {
        let error = terms(file, json).unwrap_err();
        assert_eq!(error.option, Some("columns"), "{file}{error}");
        assert!(
            error
                .preview
                .unwrap()
                .columns
                .iter()
                .any(|column| column.role.is_none()),
            "{file}"
        );
        assert_terms(file, &format!(r#"{{"columns": {answer}}}"#), expected);
    }
    assert_refused(
        terms("mean,sd\n1,2\n", r#"{"columns": {"Cost": "mean"}}"#),
        "no column \"Cost\"",
        Some("columns"),
    );
}

#[test]
fn the_roles_that_were_used_read_the_table_the_same_again() {
    for (file, json) in [
        ("Field,P90,P50,P10,Owner\nA,2,3,5,us\n", "{}"),
        ("Item,Low (2.5%),High (97.5%),Weight (%)\nA,2,5,40\n", "{}"),
        ("x,x,Mean ($m),SD ($k)\nA,B,2,500\n", "{}"),
        ("A,2,5,3\n", r#"{"form": "mean-cv"}"#),
    ] {
        let read = terms(file, json).unwrap();
        let again = terms(
            file,
            &format!(
                r#"{{"columns": {}}}"#,
                serde_json::to_string(&read.columns).unwrap()
            ),
        )
        .unwrap();
        assert_eq!(
            (again.terms, again.columns),
            (read.terms, read.columns),
            "{file}"
        );
    }
    assert_eq!(
        terms("Field,P90,P10\nA,2,5\n", "{}").unwrap().columns["P90"],
        Role::At(0.1)
    );
}

#[test]
fn units_that_differ_are_converted_or_asked_about() {
    for file in [
        "Item,Mean (€ million),SD (€ thousand)\nA,2,300\n",
        "Item,Mean EUR m,SD kEUR\nA,2,300\n",
        "Item,Mean,SD\n,£m,£'000\nA,2,300\n",
    ] {
        assert_terms(file, "{}", "A 1 2 0.3");
        assert_eq!(
            terms(file, "{}").unwrap().report.assumptions[0].kind,
            Topic::Units
        );
    }
    for file in [
        "Item,Mean (weeks),SD (days)\nA,2,3\n",
        "Item,Mean ($),SD (€)\nA,2,3\n",
        "Item,Mean,SD ($k)\nA,2,3\n",
        "Item,Mean (bbl),SD (Mbbl)\nA,2,3\n",
        "Item,Mean (min),SD (s)\nA,2,3\n",
        "Item,Mean (m),SD (k)\nA,2,3\n",
        "Item,Mean cost,SD duration\nA,2,3\n",
        "Item,Return,Daily volatility\nA,2%,3%\n",
    ] {
        assert_refused(terms(file, "{}"), "differ in their units", Some("columns"));
    }
}

#[test]
fn rates_without_a_percent_sign_are_asked_about() {
    let file = "Fund,Return,Volatility\nA,7,18\n";
    assert_refused(terms(file, "{}"), "no % sign", Some("rates"));
    assert_terms(file, r#"{"rates": "percent"}"#, "A 1 0.07 0.18 1");
    assert_terms(
        "Fund,Return,Volatility\nA,0.07,0.18\n",
        "{}",
        "A 1 0.07 0.18 1",
    );
}

#[test]
fn headings_may_run_down_the_side() {
    assert_terms(
        "Costs\nLine,A,B,Total\nMean,5,9,14\nStd dev,2,3,3.6\n",
        "{}",
        "A 1 5 2; B 1 9 3",
    );
    assert_terms(
        "Value,10,20\nReturn,1%,2%\nVolatility,3%,4%\n",
        "{}",
        "Term 1 10 0.01 0.03 1; Term 2 20 0.02 0.04 1",
    );
    assert_terms(
        "Case,mean,sd\nLow,5,2\nHigh,9,3\n",
        "{}",
        "Low 1 5 2; High 1 9 3",
    );
}
