use crate::support::{assert_refused, saved_forms, terms};
use lnsum_tables::{Form, Quantile};

fn quantiles(p: f64, q: f64) -> Form {
    Form::Quantiles {
        quantiles: [Quantile { p, value: 1.5 }, Quantile { p: q, value: 4.0 }],
    }
}

fn factor(level: f64) -> Form {
    Form::ErrorFactor {
        median: 1.5,
        error_factor: 4.0,
        level,
    }
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    let clean = "Name,Mean,SD,Weight\nActions €,1.07,0.18,500000\n=SUM(A1),1.03,0.05,3\n";
    let expected = terms(clean, "{}").unwrap().terms;
    assert_eq!(
        (expected[0].name.as_str(), expected[0].weight),
        ("Actions €", 5e5)
    );
    assert_eq!(
        expected[1].form,
        Form::MeanSd {
            mean: 1.03,
            sd: 0.05
        }
    );
    for (form, file) in saved_forms(clean) {
        assert_eq!(
            terms(file, "{}").map(|read| read.terms),
            Ok(expected.clone()),
            "{form}"
        );
    }
}

#[test]
fn headings_name_the_form() {
    let decibels = Form::Decibels {
        mu_db: 1.5,
        sigma_db: 4.0,
    };
    for (headings, form) in [
        (
            "mu;sigma",
            Form::MuSigma {
                mu: 1.5,
                sigma: 4.0,
            },
        ),
        (
            "μ;Σ",
            Form::MuSigma {
                mu: 1.5,
                sigma: 4.0,
            },
        ),
        (
            "Mean (log);SD (log)",
            Form::MuSigma {
                mu: 1.5,
                sigma: 4.0,
            },
        ),
        ("Mean (€);Std. Dev.", Form::MeanSd { mean: 1.5, sd: 4.0 }),
        ("mean;variance", Form::MeanSd { mean: 1.5, sd: 2.0 }),
        (
            "MEAN;CV (%)",
            Form::MeanCv {
                mean: 1.5,
                cv: 0.04,
            },
        ),
        (
            "mean (log scale);sigma (%)",
            Form::MuSigma {
                mu: 1.5,
                sigma: 0.04,
            },
        ),
        ("P5;P95", quantiles(0.05, 0.95)),
        ("2.5%;97,5 %", quantiles(0.025, 0.975)),
        ("q0.1;q90", quantiles(0.1, 0.9)),
        ("median;99th percentile (days)", quantiles(0.5, 0.99)),
        ("median;EF95", factor(0.95)),
        ("Median;Error factor (97.5%)", factor(0.975)),
        ("mean (dBm);sd (dB)", decibels),
        ("mu_dB;sigma_dB", decibels),
    ] {
        let read = terms(format!("Thing;{headings}\nx;1,5;4\n"), "{}")
            .unwrap_or_else(|e| panic!("{headings}: {e}"));
        assert_eq!(
            (read.terms[0].name.as_str(), read.terms[0].form),
            ("x", form),
            "{headings}"
        );
    }
}

#[test]
fn rows_may_differ_in_form() {
    let read = terms(
        "mean,sd,median,error factor,level,owner\n2,1,,,,\n,,1.5,4,95%,\n",
        "{}",
    )
    .unwrap();
    assert_eq!(
        (read.terms[0].form, read.terms[1].form),
        (Form::MeanSd { mean: 2.0, sd: 1.0 }, factor(0.95))
    );
    assert_eq!(read.terms[1].name, "Term 2");
}

#[test]
fn a_level_or_a_form_is_never_assumed() {
    for (file, option, json, form) in [
        (
            "median,error factor\n1.5,4\n",
            "level",
            r#"{"level": 0.9}"#,
            factor(0.9),
        ),
        (
            "low,high\n1.5,4\n",
            "level",
            r#"{"level": 0.9}"#,
            quantiles(0.05, 0.95),
        ),
        (
            "a\t1.5\t4\n",
            "form",
            r#"{"form": "mean-cv"}"#,
            Form::MeanCv { mean: 1.5, cv: 4.0 },
        ),
        (
            "mean (log10),sd (log10)\n1.5,4\n",
            "form",
            r#"{"form": "mean-sd"}"#,
            Form::MeanSd { mean: 1.5, sd: 4.0 },
        ),
        (
            "1,1.5,4\n2,7,1\n3,8,2\n",
            "form",
            r#"{"form": "mean-sd"}"#,
            Form::MeanSd { mean: 1.5, sd: 4.0 },
        ),
        (
            "mean,sigma\n1.5,4\n",
            "form",
            r#"{"form": "mean-sd"}"#,
            Form::MeanSd { mean: 1.5, sd: 4.0 },
        ),
    ] {
        assert_refused(terms(file, "{}"), option, Some(option));
        assert_eq!(terms(file, json).unwrap().terms[0].form, form);
    }
    assert_refused(
        terms("mean,average,sd\n1,2,3\n", "{}"),
        "mean the same",
        Some("columns"),
    );
}

#[test]
fn unusable_rows_and_unused_columns_are_reported() {
    let read = terms(
        "task,p10,p50,p90\na,1,2,3\nb,5,4,3\n\nc,tbd,,3\nd,0,,2\nTotal,6,7,9\n",
        "{}",
    )
    .unwrap();
    let skipped: Vec<_> = read
        .report
        .skipped
        .iter()
        .map(|row| (row.line, row.reason.as_str()))
        .collect();
    let expected = [
        (3, "\"p90\" must be at least 5"),
        (5, "\"p10\" is not a number"),
        (6, "\"p10\" must be positive"),
        (7, "a total"),
    ];
    assert_eq!((read.terms.len(), skipped.as_slice()), (1, &expected[..]));
    assert_eq!(read.report.notes, ["Columns not used: \"p50\"."]);
    assert_refused(terms("name,mean,sd\na,-95 dB,8 dB\n", "{}"), "in dB", None);
    assert_refused(
        terms("name,mean,sd\na,500,20%\n", "{}"),
        "cv",
        Some("columns"),
    );
    assert_refused(
        terms("name,mean,sd (%)\na,500,20\n", "{}"),
        "cv",
        Some("columns"),
    );
    let summed = terms("task,p5,p95\na,1,2\nb,3,4\nProject total,4,6\n", "{}").unwrap();
    assert_eq!((summed.terms.len(), summed.report.skipped[0].line), (2, 4));
}

#[test]
fn a_guess_at_the_encoding_is_reported() {
    let legacy = terms(b"name,mu,sigma\nZ\xFCrich,0,1\n", "{}").unwrap();
    assert_eq!(legacy.terms[0].name, "Zürich");
    assert!(legacy.report.notes[0].contains("Windows-1252"));
    let stray = terms(b"name,mu,sigma\nZ\xC3\xBCrich,0,1\n\xFF,0,1\n", "{}").unwrap();
    assert_eq!(stray.terms[0].name, "Zürich");
    assert!(stray.report.notes[0].contains("not UTF-8"));
}
