//! Seeded mutations of good files. No reader may panic, and what one accepts must be well formed.

use crate::support::{options, packed, sample, sheet_xml};
use lnsum_tables::{read_matrix, read_terms};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const SEEDS: [&str; 18] = [
    "Fund,Value ($m),Return,Vol,Probability\n,$k,%,%,\nA,4,7,18,0.5\nB,-2,3,5,\nTotal,2,,\n\n,A,B\nA,1,0.2\nB,0.2,1\n",
    "Title\n,A,B\nP90,1,2\nP10,3,5\nweight,1,1\n",
    "       US a  B\nUS a    1.0  0.2\nB       0.2  1.0\nC       0.1  0.3\n       C\nUS a  0.1\nB     0.3\nC     1.0\n",
    "   |  a  b\n---+------\n a | 1.0\n b | 0.2 1.0\n",
    "array([[1. , 0.2],\n       [0.2, np.float64(1.0)]], dtype=float32)",
    "[1] 1.5 2\n[3] 7\n",
    "kind,x\nTotal,5\nPart,1\nTotal,7\nPart,2\n",
    "Task,5%,95%\nA,1,2\nB,3,4\nPhase total,4,6\n",
    "A,B,Note,\n1,0.2,ours,A\n0.2,1,,B\nSource\n",
    "A,B,C\n,0.15,-0.55\n,,0.07\n",
    "kind;amount\nN;1,5\nN;2\nN total;3,5\nS;4.–\n\n;7,5\nAverage;2,5\n",
    "Claims\nid,note,amount\n1,\"a\nb\",\"1,234.50\"\n2,c,-3\n3,d,7e2\n",
    "1,5\n2,25\n1.234,5 €\n",
    ",A,B,C\nA,1,0.9,-0.6\nB,0.9,1,0.7\nC,-0.6,0.7,1\n",
    "\tA\tB\nB\t15%\nC\t5%\t7%\n",
    ",0,1\n0,100,5\n1,,100\n",
    "Task;P5;P95;weight\nDesign;4,5;12;1\nBuild;20;65,5;2\n",
    "name,median,EF95,mean dB,sd dB\na,1e-3,3,,\nb,,,-95 dB,8\n",
];
const PIECES: &str = ", ; \t \n \r \" . - % ( ) € é 0 1 100 1e308 1e-400 99999999999999999999 sep= A total \u{FEFF} \0 # ,, \n\n ZZZZZZZZ";

fn mutate(bytes: &mut Vec<u8>, rng: &mut Xoshiro256PlusPlus) {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    for _ in 0..rng.random_range(1..5) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..12));
        let (range, with) = match rng.random_range(0..6) {
            0 => (start..end, vec![]),
            1 => (start..start, bytes[start..end].to_vec()),
            2 => (start..end, vec![rng.random()]),
            3 => (start..end, pieces[rng.random_range(0..pieces.len())].into()),
            _ => (
                start..start,
                pieces[rng.random_range(0..pieces.len())].into(),
            ),
        };
        bytes.splice(range, with);
    }
}

fn check(file: &[u8]) {
    for json in [
        "{}",
        r#"{"column": "amount", "names": ["B", "A"], "form": "quantiles", "level": 0.9, "decimal": ","}"#,
    ] {
        if let Ok(read) = sample(file, json) {
            assert!(
                !read.values.is_empty() && read.values.iter().all(|x| x.is_finite() && *x > 0.0)
            );
            assert!(read.report.skipped.is_sorted_by_key(|row| row.line));
        }
        if let Ok(read) = read_matrix(file, &options(json)) {
            let (values, n) = (&read.values, read.values.len());
            assert!(n > 0 && read.labels.is_none_or(|labels| labels.len() == n));
            assert!((0..n).all(|i| values[i].len() == n
                && (0..n).all(|j| values[i][j].is_finite() && values[i][j] == values[j][i])));
        }
        if let Ok(read) = read_terms(file, &options(json)) {
            // JSON has null for a number that is not finite.
            assert!(
                !read.terms.is_empty()
                    && !serde_json::to_string(&read.terms)
                        .unwrap()
                        .contains(":null")
            );
        }
    }
}

/// Set `FUZZ_SCALE` for a longer run.
fn run(rounds: usize, make: impl Fn(&str, &mut Xoshiro256PlusPlus) -> Vec<u8>) {
    let scale = std::env::var("FUZZ_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..rounds * scale {
        let file = make(SEEDS[round % SEEDS.len()], &mut rng);
        let outcome = std::panic::catch_unwind(|| check(&file));
        assert!(
            outcome.is_ok(),
            "round {round}: b\"{}\"",
            file.escape_ascii()
        );
    }
}

#[test]
fn mutated_text() {
    run(6000, |seed, rng| {
        let mut file = seed.as_bytes().to_vec();
        mutate(&mut file, rng);
        file
    });
}

#[test]
fn mutated_workbooks() {
    run(600, |seed, rng| {
        let mut xml = sheet_xml(seed).into_bytes();
        let inside = rng.random_bool(0.7);
        if inside {
            mutate(&mut xml, rng);
        }
        let mut file = packed(&[("S", xml)]);
        if !inside {
            let place = rng.random_range(0..file.len());
            file[place] = rng.random();
        }
        file
    });
}
