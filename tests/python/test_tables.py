"""The page's readers, from Python."""

import io
import pickle
from pathlib import Path

import lnsum
import numpy as np
import pandas as pd
import pytest

INPUTS = Path(__file__).parent.parent / "fixtures" / "inputs"


def test_a_path_a_file_bytes_and_text_give_the_same_terms():
    path = INPUTS / "terms-mean-sd.csv"
    expected = lnsum.LognormalSum.from_terms(pd.read_csv(path, index_col=0))
    content = path.read_bytes()
    text = content.decode()
    for source in (path, str(path), content, text, io.BytesIO(content), io.StringIO(text)):
        total = lnsum.LognormalSum.from_terms(lnsum.read_terms(source))
        assert (total.names, total.var()) == (expected.names, pytest.approx(expected.var()))


def test_a_matrix_is_matched_to_the_terms_by_its_labels():
    terms = lnsum.read_terms("name,mu,sigma\nA,0,0.5\nB,0,1\nC,0,0.2\n")
    matrix = lnsum.read_matrix("c,a,0.4\nb,a,0.1\n")
    assert (matrix.labels, np.asarray(matrix)[0, 1]) == (["c", "a", "b"], 0.4)
    corr = [[1, 0.1, 0.4], [0.1, 1, 0], [0.4, 0, 1]]
    expected = lnsum.LognormalSum(0, [0.5, 1, 0.2], corr=corr).var()
    assert lnsum.LognormalSum.from_terms(terms, corr=matrix).var() == expected
    assert lnsum.LognormalSum(0, 1, corr=matrix).names == ("c", "a", "b")

    ranks = lnsum.read_matrix("Spearman\n,A,B\nA,1,0.5\nB,0.5,1\n")
    expected = lnsum.LognormalSum(0, 1, n=2, rho=2 * np.sin(np.pi / 12)).var()
    assert lnsum.LognormalSum(0, 1, corr=ranks).var() == pytest.approx(expected)
    with pytest.raises(lnsum.TableError, match='no row for "C"'):
        lnsum.LognormalSum.from_terms(terms, corr=ranks)
    with pytest.raises(ValueError, match="covariances"):
        lnsum.LognormalSum(0, 1, corr=lnsum.read_matrix("4,1\n1,9\n"))


def test_a_workbook_gives_its_terms_and_its_matrix():
    book = INPUTS / "workbook.xlsx"
    terms, matrix = lnsum.read_terms(book), lnsum.read_matrix(book, sheet="Correlations")
    total = lnsum.LognormalSum.from_terms(terms, corr=matrix, corr_of="values")
    spreads = np.array([0.18 * 500_000, 0.05 * 300_000, 0.12 * 150_000, 0.16 * 50_000])
    assert total.var() == pytest.approx(spreads @ matrix.values @ spreads)


def test_a_register_keeps_its_counts_limits_fixed_amounts_and_constant():
    register = """Risk,Frequency,mu,sigma,Limit,Fixed cost,Constant
        Fire,2,0,1,1,,
        Fine,0.5,,,none,10,
        Premium,,,,,,3"""
    total = lnsum.LognormalSum.from_terms(lnsum.read_terms(register))
    # E min(X, 1) = e^½·Φ(−1) + ½.
    capped = np.exp(0.5) * 0.15865525393145707 + 0.5
    assert total.mean() == pytest.approx(2 * capped + 5 + 3, rel=1e-12)


def test_assumptions_are_shown_and_their_alternatives_can_be_taken():
    path = INPUTS / "doubtful" / "blank-frequency.csv"
    table = pickle.loads(pickle.dumps(lnsum.read_terms(path)))
    (assumption,) = table.assumptions
    assert "Supplier fraud" in repr(table)
    assert (assumption.kind, assumption.lines, assumption.harmless) == ("blanks", [4], False)
    filled, shorter = (lnsum.read_terms(path, **each) for each in assumption.alternatives.values())
    assert (filled[2].count["mean"], len(shorter), shorter.skipped[0].line) == (1.5, 2, 4)


def test_a_question_names_its_option():
    table = "name,low,high\nA,2,8\n"
    with pytest.raises(lnsum.TableError) as refusal:
        lnsum.read_terms(table)
    assert (refusal.value.option, refusal.value.choices[0]) == ("level", 0.9)
    assert pickle.loads(pickle.dumps(refusal.value)).option == "level"
    assert lnsum.read_terms(table, level=0.9)[0].ppf(0.95) == pytest.approx(8)
    roles = {"a": "expected_return", 1: "volatility"}
    assert lnsum.read_terms("a,b\n7%,18%\n", columns=roles).columns["a"] == "expected_return"
    with pytest.raises(TypeError, match="unknown argument 'column'"):
        lnsum.read_terms(table, column=1)
    with pytest.raises(FileNotFoundError):
        lnsum.read_terms(INPUTS / "absent.csv")
