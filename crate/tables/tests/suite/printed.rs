//! What R, NumPy, pandas and Stata print or write.

use crate::support::{assert_refused, assert_terms, matrix, sample};

#[test]
fn samples() {
    for file in [
        "[1.125, 20, 3e2]",
        "[1.125,20,300]\n",
        "(1.125, 20, 300)",
        "x = np.array([1.125, 20, 300])",
        "x <- c(1.125, 20, 300)",
        "{1.125, 20, 300}",
        "x = [1.125; 20; 300];",
        "[\n  1.125,\n  20,\n  300\n]\n",
        "[np.float64(1.125), np.float64(20.0), np.float64(300.0)]",
        ">>> x\narray([  1.125,  20.   ,\n       300.   ], dtype=float32)\n",
        "[  1.125  20.    300.   ]",
        "[[  1.125]\n [ 20.   ]\n [300.   ]]",
        "c(1.125, 20, \n300)",
        "> x\n[1]   1.125  20.000      NA\n[4] 300.000\n",
        "0      1.125\n1     20.000\n2    300.000\nName: paid, dtype: float64\n",
        "     paid\n0    1.125\n1   20.000\n2  300.000\n",
        "\"x\"\n\"1\" 1.125\n\"2\" 20.0\n\"3\" 300.0\n",
        "|    |    paid |\n|---:|--------:|\n|  0 |   1.125 |\n|  1 |  20.0 |\n|  2 | 300.0 |\n",
        "[Claims]\n1.125\n20.0\n300.0\n",
    ] {
        let read = sample(file, "{}").unwrap_or_else(|error| panic!("{file}\n{error}"));
        assert_eq!(read.values, [1.125, 20.0, 300.0], "{file}");
    }
}

#[test]
fn a_shortened_printout_is_refused() {
    for file in [
        "[1.5 2.5 3.5 ... 7.5 8.5 9.5]",
        "0     1.5\n1     2.5\n     ... \n98    3.5\n99    4.5\nLength: 100, dtype: float64\n",
        "[1] 1.5 2.5\n [ reached getOption(\"max.print\") -- omitted 8 entries ]\n",
    ] {
        assert_refused(sample(file, "{}"), "shortened", None);
    }
    assert_refused(sample("[1.5, 2.5", "{}"), "cut short", None);
}

#[test]
fn matrices() {
    let named = Some(["Oil", "US gas", "Coal 2"]);
    let plain = Some(["a", "b", "c"]);
    for (file, labels) in [
        ("[1 -0.25 0.5; -0.25 1 0.125; 0.5 0.125 1]", None),
        ("# a b c\n1 -0.25 0.5\n-0.25 1 0.125\n0.5 0.125 1\n", plain),
        (
            "[[1, -0.25, 0.5], [-0.25, 1, 0.125], [0.5, 0.125, 1]]",
            None,
        ),
        (
            "array([[ 1.   , -0.25 ,\n         0.5  ],\n       [-0.25 ,  1.   ,\n         0.125],\n       [ 0.5  ,  0.125,\n         1.   ]])",
            None,
        ),
        (
            "[[ 1.00e+00 -2.50e-01  5.00e-01]\n [-2.50e-01  1.00e+00  1.25e-01]\n [ 5.00e-01  1.25e-01  1.00e+00]]",
            None,
        ),
        (
            "1.0e+00 -2.5e-01 5.0e-01\n-2.5e-01 1.0e+00 1.25e-01\n5.0e-01 1.25e-01 1.0e+00\n",
            None,
        ),
        (
            "         Oil  US gas  Coal 2\nOil     1.00  -0.250   0.500\nUS gas -0.25   1.000   0.125\nCoal 2  0.50   0.125   1.000\n",
            named,
        ),
        (
            "> cor(x)\n         Oil US gas Coal 2\nOil     1.00 -0.250  0.500\nUS gas -0.25  1.000  0.125\nCoal 2  0.50  0.125  1.000\n",
            named,
        ),
        (
            "         Oil  US gas  \\\nOil     1.00  -0.250   \nUS gas -0.25   1.000   \nCoal 2  0.50   0.125   \n\n        Coal 2  \nOil      0.500  \nUS gas   0.125  \nCoal 2   1.000  \n\n[3 rows x 3 columns]\n",
            named,
        ),
        (
            "\"Oil\" \"US gas\" \"Coal 2\"\n\"Oil\" 1 -0.25 0.5\n\"US gas\" -0.25 1 0.125\n\"Coal 2\" 0.5 0.125 1\n",
            named,
        ),
        (
            "Ticker     a      b      c\nTicker                    \na       1.00 -0.250  0.500\nb      -0.25  1.000  0.125\nc       0.50  0.125  1.000\n",
            plain,
        ),
        (
            "      a\na  1.00\nb -0.25\nc  0.50\n       b\na -0.250\nb  1.000\nc  0.125\n      c\na 0.500\nb 0.125\nc 1.000\n",
            plain,
        ),
        (
            "(obs=74)\n\n     |       a        b\n-----+-----------------\n   a |  1.0000\n   b | -0.2500   1.0000\n   c |  0.5000   0.1250\n\n     |       c\n-----+--------\n   c |  1.0000\n",
            plain,
        ),
        (
            "+---+-------+-------+-------+\n|   |     a |     b |     c |\n+===+=======+=======+=======+\n| a |  1    | -0.25 | 0.5   |\n| b | -0.25 | 1     | 0.125 |\n| c |  0.5  | 0.125 | 1     |\n+---+-------+-------+-------+\n",
            plain,
        ),
        (
            "      [,1]   [,2]\n[1,]  1.00 -0.250\n[2,] -0.25  1.000\n[3,]  0.50  0.125\n      [,3]\n[1,] 0.500\n[2,] 0.125\n[3,] 1.000\n",
            Some(["[,1]", "[,2]", "[,3]"]),
        ),
        (
            "      0      1\n0  1.00 -0.250\n1 -0.25  1.000\n2  0.50  0.125\n\n       2\n0  0.500\n1  0.125\n2  1.000\n",
            Some(["0", "1", "2"]),
        ),
    ] {
        let read = matrix(file, "{}").unwrap_or_else(|error| panic!("{file}\n{error}"));
        assert_eq!(
            read.values,
            [[1.0, -0.25, 0.5], [-0.25, 1.0, 0.125], [0.5, 0.125, 1.0]],
            "{file}"
        );
        assert_eq!(
            read.labels,
            labels.map(|labels| labels.map(String::from).to_vec()),
            "{file}"
        );
    }
}

#[test]
fn tables_of_terms() {
    for file in [
        "\"mean\" \"sd\"\n\"Hull\" 5.5 2\n\"Air cargo\" 9 3\n",
        "\"line\" \"mean\" \"sd\"\n\"1\" \"Hull\" 5.5 2\n\"2\" \"Air cargo\" 9 3\n",
        "\"\",\"name\",\"mean\",\"sd\"\n\"1\",\"Hull\",5.5,2\n\"2\",\"Air cargo\",9,3\n",
        "mean\tsd\nHull\t5.5\t2\nAir cargo\t9\t3\n",
        "          mean sd\nHull       5.5  2\nAir cargo  9.0  3\n",
        "        name  mean  std dev\n0       Hull   5.5        2\n1  Air cargo   9.0        3\n",
        "       name mean sd\n1      Hull  5.5  2\n2 Air cargo  9.0  3\n",
        "# A tibble: 2 × 3\n  name       mean    sd\n  <chr>     <dbl> <dbl>\n1 Hull        5.5     2\n2 Air cargo   9       3\n",
        "Line       Mean cost  Std dev\nHull       5.5        2\nAir cargo  9          3\n",
        "      Hull  Air cargo\nmean   5.5        9.0\nstd    2.0        3.0\n",
        "| name      | mean | sd |\n|:----------|-----:|---:|\n| Hull      |  5.5 |  2 |\n| Air cargo |    9 |  3 |\n",
    ] {
        assert_terms(file, "{}", "Hull 1 5.5 2; Air cargo 1 9 3");
    }
    assert_terms(
        "name  mean   sd   cv\nA      5.0  2.0\nB      9.0       0.5\n",
        "{}",
        "A 1 5 2; B 1 9 0.5",
    );
}
