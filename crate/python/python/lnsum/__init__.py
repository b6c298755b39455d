"""The distribution of a sum of lognormal variables, with error estimates.

>>> import lnsum
>>> total = lnsum.LognormalSum(n=4, mu=0, sigma=1, rho=0.1)
>>> print(f"{total.pdf(3):.9f}")
0.138863933
"""

from . import _engine
from ._approximation import Approximation, Diagnostic
from ._correlation import nearest_correlation
from ._estimate import AccuracyWarning, Estimate
from ._paths import (
    OptionPrices,
    PlanOverTime,
    largest_withdrawal,
    least_deposit,
    model_of_average,
    model_of_plan,
    option_prices,
    plan_over_time,
)
from ._sample import Sample
from ._sum import Atom, LogMoments, LognormalSum
from ._tables import (
    Assumption,
    MatrixTable,
    Skipped,
    TableError,
    TermsTable,
    read_matrix,
    read_terms,
)
from ._term import Term

__all__ = [
    "AccuracyWarning",
    "Approximation",
    "Assumption",
    "Atom",
    "Diagnostic",
    "Estimate",
    "LogMoments",
    "LognormalSum",
    "MatrixTable",
    "OptionPrices",
    "PlanOverTime",
    "Sample",
    "Skipped",
    "TableError",
    "Term",
    "TermsTable",
    "largest_withdrawal",
    "least_deposit",
    "model_of_average",
    "model_of_plan",
    "nearest_correlation",
    "option_prices",
    "plan_over_time",
    "read_matrix",
    "read_terms",
]

__version__ = _engine.VERSION

# Pickles then hold the public names, and outlive any move of a private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
