//! What the readers did not use, or could only guess at, is reported with its other readings.

use crate::support::{assert_refused, assert_terms, matrix, sample, terms};
use lnsum_tables::Report;

/// The notes that can change the answer.
fn doubts(report: &Report) -> String {
    let notes = report.notes.iter().zip(&report.assumptions);
    let doubts = notes.filter(|(_, assumption)| !assumption.harmless);
    doubts
        .map(|(note, _)| note.as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

fn doubts_of(file: &str) -> String {
    doubts(
        &terms(file, "{}")
            .unwrap_or_else(|error| panic!("{file}{error}"))
            .report,
    )
}

/// The options of the other reading that has this label.
#[track_caller]
fn alternative(file: &str, label: &str) -> String {
    let assumptions = terms(file, "{}").unwrap().report.assumptions;
    let mut all = assumptions
        .iter()
        .flat_map(|assumption| &assumption.alternatives);
    let found = all.find(|alternative| alternative.label.starts_with(label));
    found
        .unwrap_or_else(|| panic!("{assumptions:?}"))
        .options
        .to_string()
}

#[test]
fn a_plain_table_leaves_no_doubt() {
    for file in [
        "Asset,Value ($),Expected annual return (%),Volatility p.a.\nA,10,7,18%\n",
        "Fund,Value,Return,Vol\nA,\"$60,000\",7%,18%\n",
        "Fund,Exposure,Return,Std dev,Years\nA,10,7%,18%,2\n",
        "ID,Task,Owner,Mean duration (days),SD (days)\n1,A,Kim,5,2\n2,B,Ada,9,3\n",
        "Risk,Annual probability,Low (P10),High (P90)\nA,5%,2,5\n",
        "Risk,Frequency (per year),P5 (low),P95 (high)\nA,2,2,5\n",
        "Line,Claims per year,Mean claim,SD (σ),Deductible,Limit\nA,12,5,2,0,unlimited\n",
        "Item,Distribution,Median,GSD\nAlpha,Log-normal,2,1.5\nBeta,lognorm,3,2\n",
        "Cell,Mean power (dBm),Sigma\nA,-95,8\n",
        "Origin,IBNR,Mack S.E.\n2021,5,2\n",
        ",name,meanlog,sdlog\n0,A,5,2\n1,B,9,3\n",
    ] {
        assert_eq!(doubts_of(file), "", "{file}");
    }
}

#[test]
fn no_word_of_a_heading_vanishes() {
    let tables = [
        ["Mean", "SD", "Weight"],
        ["Median", "GSD", "Frequency"],
        ["P10", "P90", "Probability"],
        ["mu", "sigma", "Limit"],
        ["Return", "Volatility", "Value"],
        ["Mean", "CV", "Deductible"],
    ];
    let words = [
        "daily",
        "squared",
        "norm",
        "monthly",
        "net of tax",
        "2024",
        "x",
        "30 day",
        "per head",
    ];
    for headings in tables {
        for (place, word) in (0..3).flat_map(|place| words.map(|word| (place, word))) {
            let own = headings[place];
            for heading in [
                format!("{own} ({word})"),
                format!("{word} {own}"),
                format!("{own} {word}"),
            ] {
                let mut header = headings.map(str::to_owned);
                header[place].clone_from(&heading);
                let file = format!("Name,{}\nA,0.5,1,0.25\n", header.join(","));
                let said = match terms(&file, "{}") {
                    Ok(read) => doubts(&read.report),
                    // A question shows the table, with that heading.
                    Err(error) if error.option.is_some() => continue,
                    Err(error) => error.message,
                };
                assert!(said.contains(&heading), "{file}{said}");
            }
        }
    }
}

#[test]
fn no_word_beside_the_figures_vanishes() {
    for (file, word) in [
        ("Daily figures\nName,Return,Vol\nA,1%,2%\n", "Daily"),
        (
            "Name,Mean,SD,Shape\nA,5,2,triangular\nB,9,3,lognormal\n",
            "triangular",
        ),
        ("Name,Mean,SD,Dist\nA,5,2,Johnson\n", "lognormal"),
        ("Name,Mean,SD,Unit\nA,5,2,days\nB,9,3,weeks\n", "weeks"),
        ("Name,Mean,SD,Currency\nA,5,2,USD\nB,9,3,EUR\n", "EUR"),
        (
            "Name,Type,Mean,SD\nA,Threat,5,2\nB,Opportunity,9,3\n",
            "Opportunity",
        ),
        ("Name,Status,Mean,SD\nA,open,5,2\nB,closed,9,3\n", "closed"),
        ("Name,Mean,SD\nA,5,2\nNote: weekly figures\n", "weekly"),
        ("Name,Mean,SD,Limit ($m)\nA,5,2,1\n", "no multiple"),
        ("Name,Mean,SD,\nA,5,2,\nB,9,3,per week\n", "per week"),
        (
            "Name,Probability,Expected loss,SD\nA,5%,5,2\n",
            "Expected loss",
        ),
        ("Name,Notional,Mean,SD\nA,100,5,2\n", "multiplies"),
        ("Name,Return,Vol\nA,7%,18%\nB,0.5,5%\n", "line 3"),
        ("Name,Mean,SD\nA,5,2\nB,10%,2%\n", "line 3"),
    ] {
        assert!(doubts_of(file).contains(word), "{file}{}", doubts_of(file));
    }
    let read = matrix("Daily covariance\n,A,B\nA,4,1\nB,1,9\n", "{}").unwrap();
    assert!(read.notes.concat().contains("Daily"));
    let read = matrix("Kendall,A,B\nA,1,0.2\nB,0.2,1\n", "{}").unwrap();
    assert!(read.notes.concat().contains("Kendall"));
}

#[test]
fn a_squared_spread_gives_its_root() {
    for heading in [
        "GSD (squared)",
        "GSD²",
        "GSD^2",
        "GSD2",
        "Squared GSD",
        "Geometric SD [σg²]",
    ] {
        let file = format!("Flow,Median,{heading}\nA,80,2.25\n");
        assert_terms(&file, "{}", "A 1 80 1.5");
        assert_terms(&file, &alternative(&file, "It is not"), "A 1 80 2.25");
    }
    assert_terms("Name,mu,σ²\nA,1,4\n", "{}", "A 1 1 2");
    assert_terms("Name,Mean (m²),SD (m²)\nA,9,4\n", "{}", "A 1 9 4");
}

#[test]
fn rates_keep_their_period() {
    let file = "Asset,Monthly return,Monthly volatility\nA,1%,4%\n";
    assert_terms(file, "{}", "A 1 0.01 0.04 1");
    assert_eq!(
        terms(file, "{}").unwrap().units.periods_per_year,
        Some(12.0)
    );
    assert_terms(
        file,
        &alternative(file, "Hold for a year"),
        "A 1 0.01 0.04 12",
    );
    let yearly = terms(file, &alternative(file, "They are yearly")).unwrap();
    assert_eq!(yearly.units.periods_per_year, None);
    assert_terms(
        "Asset,Return,Vol,Horizon (months)\nA,7%,18%,3\n",
        "{}",
        "A 1 0.07 0.18 0.25",
    );
    assert_terms(
        "Asset,Daily return,Daily vol,Years\nA,0%,1%,2\n",
        "{}",
        "A 1 0 0.01 504",
    );
    assert_terms(
        "Asset,Return (bp),Vol (bps)\nA,250,400\n",
        "{}",
        "A 1 0.025 0.04 1",
    );
    assert_terms(
        "Asset,Return,Vol (30 day)\nA,7%,18%\n",
        "{}",
        "A 1 0.07 0.18 1",
    );
}

#[test]
fn a_multiple_is_kept_or_applied() {
    for (file, kept, applied, scale, currency) in [
        (
            "Asset,Value ($m),Return,Vol\nA,4.1,7%,18%\n",
            "A 4.1 0.07 0.18 1",
            "A 4100000 0.07 0.18 1",
            1e6,
            "$",
        ),
        (
            "Risk,P5 (£k),P95 (£k)\nA,40,£1.2m\n",
            "A 1 0.05 40 0.95 1200",
            "A 1 0.05 40000 0.95 1200000",
            1e3,
            "£",
        ),
        (
            "Item,Mean (€m),SD (€k),Limit\nA,2,300,5\n",
            "A 1 5 2 0.3",
            "A 1 5000000 2000000 300000",
            1e6,
            "€",
        ),
        (
            "Item,Mean (EUR k; 2024 prices),Variance\nA,5,4\n",
            "A 1 5 2",
            "A 1 5000 2000",
            1e3,
            "€",
        ),
        (
            "All figures in £000\nItem,Mean,SD\nA,5,2\n",
            "A 1 5 2",
            "A 1 5000 2000",
            1e3,
            "£",
        ),
    ] {
        let apply = r#"{"scale": "apply"}"#;
        assert_terms(file, "{}", kept);
        assert_terms(file, apply, applied);
        let [kept, applied] = ["{}", apply].map(|json| terms(file, json).unwrap().units);
        assert_eq!((kept.scale, kept.currency), (Some(scale), None), "{file}");
        assert_eq!(
            (applied.scale, applied.currency.as_deref()),
            (None, Some(currency)),
            "{file}"
        );
    }
    for title in ["Top 1000 risks", "Budget of $5 million", "Risks over $1000"] {
        let read = terms(format!("{title}\nItem,Mean,SD\nA,5,2\n"), "{}").unwrap();
        assert_eq!(read.units.scale, None, "{title}");
    }
    let days = terms("Task,Mean (days),SD\nA,5,2\n", "{}").unwrap().units;
    assert_eq!((days.unit.as_deref(), days.currency), (Some("days"), None));
}

#[test]
fn a_blank_can_repeat_the_row_above_or_leave_its_row_out() {
    let file = "Risk,Probability,Mean,SD\nA,20%,5,2\nB,,9,3\n";
    assert!(doubts_of(file).contains("line 3 (\"B\")"));
    assert_terms(
        file,
        &alternative(file, "As in"),
        "A 1 binomial 1 0.2 5 2; B 1 binomial 1 0.2 9 3",
    );
    assert_terms(
        file,
        &alternative(file, "Leave out"),
        "A 1 binomial 1 0.2 5 2",
    );
}

#[test]
fn one_figure_is_a_fixed_amount_unless_it_sums_up_or_stands_apart() {
    for (file, expected) in [
        ("Item,Mean,SD\nA,5,2\nB,7,-\n", "A 1 5 2; B 1 7 0"),
        (
            "Item,P10,P50,P90\nB,,7,\nA,2,3,5\n",
            "B 1 7 0; A 1 0.1 2 0.9 5",
        ),
        (
            "Cell,Mean dB,SD dB\nA,-90,8\nNoise,-104,\n",
            "A 1 -90 8; Noise 1 -104 0",
        ),
        (
            "Asset,Value,Return,Vol\nA,5,7%,18%\nCash,2,1%,n/a\n",
            "A 5 0.07 0.18 1; Cash 2 0.01 0 1",
        ),
        (
            "Item,Mean,SD\nShell,14,\nA,5,2\nB,9,3\n",
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Item,Mean,SD\nA,5,2\nB,9,3\n\nExchange rate,1.2,\n",
            "A 1 5 2; B 1 9 3",
        ),
        (
            "Item,Mean,SD\nA,5,2\nB,9,3\nContingency,10%,\n",
            "A 1 5 2; B 1 9 3",
        ),
    ] {
        assert_terms(file, "{}", expected);
    }
}

#[test]
fn claims_have_deductibles_limits_and_fixed_amounts() {
    let read = terms(
        "Line,Frequency,Mean,SD,Excess,Limit\nA,3,50,90,10,1k\nB,2,5,9,0,none\n",
        "{}",
    )
    .unwrap();
    let bounds: Vec<_> = read
        .terms
        .iter()
        .map(|term| (term.deductible, term.limit))
        .collect();
    assert_eq!(bounds, [(Some(10.0), Some(1000.0)), (None, None)]);
    assert_terms(
        "Risk,Probability,Cost\nFine,5%,250\n",
        "{}",
        "Fine 1 binomial 1 0.05 250 0",
    );
    assert_terms(
        "Risk,Frequency,P5,P95,Fixed cost\nA,2,1,4,\nB,0.5,,,30\n",
        "{}",
        "A 1 poisson 2 0.05 1 0.95 4; B 1 poisson 0.5 30 0",
    );
    assert_refused(
        terms("Risk,Frequency,P5,P95,Cost\nA,2,1,4,3\n", "{}"),
        "\"Cost\"",
        Some("columns"),
    );
    assert_refused(
        terms("Line,Mean,SD,Deductible\nA,50,90,10%\n", "{}"),
        "percentage",
        None,
    );
}

#[test]
fn mixed_forms_keep_every_term_and_the_constant() {
    let file = "name,mu,sigma,mean,sd,CV,expected return,volatility,weight,value,constant\n\
        a,0,1,,,,,,1,,\nb,,,1.648721,2.161197,,,,1,,\nc,,,1.648721,,1.310832,,,1,,\n\
        d,,,,,,0.07,0.18,,5,\nConstant,,,,,,,,,,-2.5\n";
    let read = terms(file, "{}").unwrap();
    let weights: Vec<f64> = read.terms.iter().map(|term| term.weight).collect();
    assert_eq!(
        (weights, read.shift),
        (vec![1.0, 1.0, 1.0, 5.0], Some(-2.5))
    );
    let noise = terms(
        "name,mean dBm,sd dB,constant\nA,-90,8,\nNoise,,,-130 dBW\n",
        "{}",
    )
    .unwrap();
    assert!((noise.shift.unwrap() / 1e-10 - 1.0).abs() < 1e-14);
}

#[test]
fn a_matrix_may_be_a_list_of_pairs() {
    let expected = [[1.0, 0.2, -0.1], [0.2, 1.0, 0.0], [-0.1, 0.0, 1.0]];
    for file in [
        "A,B,0.2\nA,C,-0.1\n",
        "Risks, 2024\nFirst,Second,Correlation (%)\nA,B,20\nC,A,-10\nB,C,0\n",
        ",Var1,Var2,Freq\n1,A,A,1\n2,B,A,0.2\n3,C,A,-0.1\n",
        "x,y,r,p value\nA,B,0.2,0.01\nA,C,-0.1,0.3\n",
        "Pair;Korrelation\nA - B;0,2\nA - C;-0,1\n",
        "Correlation,From,To\n0.2,A,B\n-0.1,A,C\n",
        "A,B,0.2\nA,C,-0.1\nTotal,,0.1\n",
        "i,j,rho\n1,3,-0.1\n1,2,0.2\n",
    ] {
        let read = matrix(file, "{}").unwrap_or_else(|error| panic!("{file}{error}"));
        assert_eq!(read.values, expected, "{file}");
    }
    assert!(matrix("A,B,0.2\nA,C,-0.1\n", "{}").unwrap().notes[0].contains("\"B\" with \"C\""));
    assert_eq!(
        matrix("a,b,cov\nA,A,4\nA,B,1\nB,B,9\n", "{}")
            .unwrap()
            .values,
        [[4.0, 1.0], [1.0, 9.0]]
    );
    assert_refused(
        matrix("a,b,covariance\nA,B,0.1\n", "{}"),
        "every variance",
        None,
    );
    assert_refused(matrix("x,y,r\nA,B,#REF!\nA,C,0.3\n", "{}"), "#REF!", None);
    assert_refused(matrix("A,B,0.2\nA,B,0.3\n", "{}"), "twice", None);
    assert_refused(matrix("A,B,0.2\nB,A,0.3\n", "{}"), "not symmetric", None);
}

#[test]
fn zeros_are_offered_for_terms_that_a_matrix_leaves_out() {
    let (file, names) = ("A,C,0.4\n", r#""names": ["C", "B", "A"]"#);
    assert_refused(
        matrix(file, &format!("{{{names}}}")),
        "no row for \"B\"",
        Some("missing"),
    );
    let zeros = format!(r#"{{{names}, "missing": "zero"}}"#);
    assert_eq!(
        matrix(file, &zeros).unwrap().values,
        [[1.0, 0.0, 0.4], [0.0, 1.0, 0.0], [0.4, 0.0, 1.0]]
    );
    assert_refused(
        matrix(",A,C\nA,4,1\nC,1,9\n", &zeros),
        "no row for \"B\"",
        None,
    );
}

#[test]
fn a_sample_is_not_its_identifiers_or_one_long_number() {
    for (file, values) in [
        ("Claims\n34 125 980\n", &[34.0, 125.0, 980.0][..]),
        (
            "Policy #,Paid\n501,$1.5m\n502,$0.2m\n507,$900\n",
            &[1.5e6, 2e5, 900.0],
        ),
        ("Settled\n2.5k\n800\n", &[2500.0, 800.0]),
        ("Loss ($k)\n$2m\n800\n", &[2000.0, 800.0]),
        ("Race,Time\n5k,25.5\n10k,52\n", &[25.5, 52.0]),
    ] {
        let read = sample(file, "{}").unwrap_or_else(|error| panic!("{file}{error}"));
        assert_eq!(read.values, values, "{file}");
    }
    assert_refused(
        sample("Case,Open\n501,3 days\n502,9 days\n507,4 days\n", "{}"),
        "3 days",
        Some("column"),
    );
    assert_refused(
        sample("Case,Settled\n501,3k\n502,9k\n507,4k\n", "{}"),
        "Several",
        Some("column"),
    );
    let unsorted = "Claim,Settled\n88213,1.2m\n10442,0.4m\n55120,3m\n";
    assert_refused(sample(unsorted, "{}"), "1.2m", Some("column"));
    let spaced = sample("340 125\n610 275\n", "{}").unwrap();
    assert_eq!(spaced.report.assumptions[0].choices, [" "]);
}
