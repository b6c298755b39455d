use lnsum_tables::{Matrix, Options, Result, Sample, Terms, read_matrix, read_sample, read_terms};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

pub fn options(json: &str) -> Options {
    serde_json::from_str(json).unwrap()
}

pub fn sample(file: impl AsRef<[u8]>, json: &str) -> Result<Sample> {
    read_sample(file.as_ref(), &options(json), &mut |_| {})
}

pub fn terms(file: impl AsRef<[u8]>, json: &str) -> Result<Terms> {
    read_terms(file.as_ref(), &options(json))
}

pub fn matrix(file: impl AsRef<[u8]>, json: &str) -> Result<Matrix> {
    read_matrix(file.as_ref(), &options(json))
}

/// Checks the terms of a table. Each is written as its name, its weight, and its other fields' values.
#[track_caller]
pub fn assert_terms(file: impl AsRef<[u8]>, json: &str, expected: &str) {
    fn values(json: &str) -> String {
        let fields = json
            .split(['{', '[', ']', '}', ','])
            .filter_map(|field| field.split_once(':'));
        let values = fields.map(|(_, value)| value.trim_matches('"').trim_end_matches(".0"));
        values
            .filter(|value| !value.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }
    let shown = String::from_utf8_lossy(file.as_ref()).into_owned();
    let read = terms(file, json).unwrap_or_else(|error| panic!("{shown}\n{error}"));
    let found: Vec<String> = read
        .terms
        .iter()
        .map(|term| values(&serde_json::to_string(term).unwrap()))
        .collect();
    assert_eq!(found.join("; "), expected, "{shown}");
    assert_eq!(read.report.notes.len(), read.report.assumptions.len());
}

/// A clean comma-separated table in every encoding, with every line ending and delimiter.
pub fn saved_forms(clean: &str) -> Vec<(String, Vec<u8>)> {
    let texts = [
        ("commas", clean.to_owned()),
        ("tabs", clean.replace(',', "\t")),
        ("semicolons", clean.replace(',', ";")),
        ("decimal commas", clean.replace(',', ";").replace('.', ",")),
        (
            "tabs and decimal commas",
            clean.replace(',', "\t").replace('.', ","),
        ),
        ("spaces after commas", clean.replace(',', ", ")),
        (
            "all quoted",
            format!(
                "\"{}\"\n",
                clean
                    .trim_end()
                    .replace(',', "\",\"")
                    .replace('\n', "\"\n\"")
            ),
        ),
        ("sep line", format!("sep=;\n{}", clean.replace(',', ";"))),
        (
            "titles",
            format!("Café, 2024\nExported by hand,,,\n\n{clean}"),
        ),
        (
            "empty rows",
            format!("\n\n{}", clean.replace('\n', "\n\n,,,\n")),
        ),
        ("trailing commas", clean.replace('\n', ",\n")),
        (
            "leading empty column",
            format!(",{}", clean.replace('\n', "\n,")),
        ),
        ("no last line ending", clean.trim_end().to_owned()),
    ];
    let mut forms = vec![("xlsx".to_owned(), workbook(&[("Sheet1", clean)]))];
    for (name, text) in texts {
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', ending);
            let marked = format!("\u{FEFF}{text}");
            let little = |text: &str| {
                text.encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect::<Vec<u8>>()
            };
            let big = |text: &str| {
                text.encode_utf16()
                    .flat_map(u16::to_be_bytes)
                    .collect::<Vec<u8>>()
            };
            let encodings = [
                ("UTF-8", text.clone().into_bytes()),
                ("marked UTF-8", marked.clone().into_bytes()),
                ("UTF-16LE", little(&text)),
                ("marked UTF-16LE", little(&marked)),
                ("UTF-16BE", big(&text)),
                ("marked UTF-16BE", big(&marked)),
                (
                    "Windows-1252",
                    encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
                ),
            ];
            forms.extend(
                encodings
                    .map(|(encoding, bytes)| (format!("{name}, {ending:?}, {encoding}"), bytes)),
            );
        }
    }
    forms
}

/// The XML of a sheet with the cells of a comma-separated table.
pub fn sheet_xml(table: &str) -> String {
    let cell = |line: usize, (column, text): (u8, &str)| {
        let place = format!("{}{line}", char::from(column));
        match text.parse::<f64>() {
            _ if text.is_empty() => String::new(),
            Ok(_) => format!(r#"<c r="{place}"><v>{text}</v></c>"#),
            Err(_) => format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        }
    };
    let row = |(line, text): (usize, &str)| {
        let cells: String = (b'A'..)
            .zip(text.split(','))
            .map(|pair| cell(line, pair))
            .collect();
        format!(r#"<row r="{line}">{cells}</row>"#)
    };
    let rows: String = (1..).zip(table.lines()).map(row).collect();
    format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")
}

/// An xlsx file with these (name, comma-separated table) sheets.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    packed(
        &sheets
            .iter()
            .map(|&(name, table)| (name, sheet_xml(table).into_bytes()))
            .collect::<Vec<_>>(),
    )
}

/// An xlsx file with these (name, XML) sheets.
pub fn packed(sheets: &[(&str, Vec<u8>)]) -> Vec<u8> {
    packed_with(sheets, "")
}

/// The same with `settings` for the workbook. Its styles 1 to 5 are 0%, 0.0%, 0"%", [h]:mm and euros.
pub fn packed_with(sheets: &[(&str, Vec<u8>)], settings: &str) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, bytes: &[u8]| {
        zip.start_file(path, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (k, (name, xml)) in (1..).zip(sheets) {
        add(&format!("xl/worksheets/sheet{k}.xml"), xml);
        list += &format!(r#"<sheet name="{name}" sheetId="{k}" r:id="r{k}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{k}" Type="{SCHEMA}/worksheet" Target="worksheets/sheet{k}.xml"/>"#
        );
    }
    let formats = r#"<numFmt numFmtId="164" formatCode="0.0%"/><numFmt numFmtId="165" formatCode="0&quot;%&quot;"/><numFmt numFmtId="166" formatCode="[h]:mm"/><numFmt numFmtId="167" formatCode="[$€-407]0"/>"#;
    let styles = [0, 9, 164, 165, 166, 167]
        .map(|id| format!(r#"<xf numFmtId="{id}"/>"#))
        .concat();
    add(
        "xl/styles.xml",
        format!("<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>")
            .as_bytes(),
    );
    let root = format!(
        r#"<Relationship Id="r1" Type="{SCHEMA}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    add(
        "_rels/.rels",
        format!("<Relationships>{root}</Relationships>").as_bytes(),
    );
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{SCHEMA}"><sheets>{list}</sheets>{settings}</workbook>"#)
            .as_bytes(),
    );
    add(
        "xl/_rels/workbook.xml.rels",
        format!("<Relationships>{links}</Relationships>").as_bytes(),
    );
    zip.finish().unwrap().into_inner()
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T>, cause: &str, option: Option<&str>) {
    let error = result.unwrap_err();
    assert!(error.message.contains(cause), "{error}");
    assert_eq!(error.option, option, "{error}");
}
