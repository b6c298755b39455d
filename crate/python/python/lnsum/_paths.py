"""Sums along a path: a plan of deposits and withdrawals, and the average of an asset's prices."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from . import _read as read
from . import _spelling as spelling
from ._estimate import Estimate

Fields = Mapping[str, Any]


class PlanOverTime(NamedTuple):
    """A plan's value at the end of each year."""

    years: read.Array
    quantiles: read.Array
    """A row for each probability. A quantile is 0 where the money has run out."""
    run_out: read.Array
    """The chance that the money has run out by each date."""


class OptionPrices(NamedTuple):
    """Today's prices of a call and a put on an average, and their Greeks."""

    call: Estimate
    put: Estimate
    call_delta: Estimate
    put_delta: Estimate
    gamma: Estimate
    vega: Estimate
    """For one percentage point of volatility."""


def _record(value: object, name: str, readers: read.Readers, optional: str = "") -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise TypeError(read.invalid(name, value, "a dictionary"))
    found = read.fields(value, readers)
    missing = [field for field in readers if field not in found and field != optional]
    if missing:
        raise TypeError(f"{name} lacks {', '.join(missing)}")
    return spelling.for_engine(found)


def _stages(value: object, name: str) -> list[dict[str, Any]]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise TypeError(read.invalid(name, value, "a list of dictionaries"))
    readers = dict.fromkeys(("years", "payment", "growth"), read.number)
    return [
        _record(stage, f"{name}[{place}]", readers, "growth") for place, stage in enumerate(value)
    ]


def _list(value: object, name: str) -> Any:
    return np.atleast_1d(read.per_term(value, name)).tolist()


_PLAN: read.Readers = {
    "start": read.number,
    "expected_return": read.number,
    "volatility": read.number,
    "per_year": read.whole,
    "stages": _stages,
}
_AVERAGE: read.Readers = {
    "spot": read.number,
    "rate": read.number,
    "dividend_yield": read.number,
    "volatility": read.number,
    "times": _list,
}


def _ask_plan(question: Callable[..., Fields], plan: object, *arguments: object) -> dict[str, Any]:
    with spelling.blaming():
        return spelling.for_python(question(_record(plan, "plan", _PLAN), *arguments))


def _ask_average(
    question: Callable[..., Fields], average: object, *arguments: object
) -> dict[str, Any]:
    fields = _record(average, "average", _AVERAGE, "dividend_yield")
    with spelling.blaming():
        return spelling.for_python(question(fields, *arguments))


def model_of_plan(plan: Fields | None = None, **fields: Any) -> dict[str, Any]:
    """The arguments of `LognormalSum` for a plan's value at its end.

    A plan has `start`, a yearly `expected_return` and `volatility`, `per_year`, and `stages`. Give
    them as a dictionary or as keywords. Each stage is a dictionary with `years`, the `payment` at
    the start of each period, and optionally its yearly `growth`. A withdrawal is negative, and no
    deposit may follow one. The value is below zero where the money has run out.
    """
    return _ask_plan(_engine.model_of_plan, {**(plan or {}), **fields})


def plan_over_time(plan: Fields, ps: ArrayLike) -> PlanOverTime:
    """The quantiles of a plan's value at the probabilities `ps`, at the end of each year."""
    found = _ask_plan(_engine.plan_over_time, plan, _list(ps, "ps"))
    years = np.array(found["years"])
    quantiles = np.array(found["quantiles"]).reshape(-1, years.size)
    return PlanOverTime(years, quantiles, np.array(found["run_out"]))


def _payment(
    question: Callable[..., Fields], plan: Fields, stage: int, goal: float, confidence: float
) -> Estimate:
    aim = read.number(goal, "goal"), read.number(confidence, "confidence")
    return Estimate(**_ask_plan(question, plan, read.whole(stage, "stage", bits=32), *aim))


def least_deposit(plan: Fields, *, stage: int, goal: float, confidence: float) -> Estimate:
    """The least deposit in one stage with which the plan reaches `goal` with this `confidence`."""
    return _payment(_engine.least_deposit, plan, stage, goal, confidence)


def largest_withdrawal(plan: Fields, *, stage: int, goal: float = 0, confidence: float) -> Estimate:
    """The size of the largest withdrawal in one stage that leaves `goal` with this `confidence`."""
    return _payment(_engine.largest_withdrawal, plan, stage, goal, confidence)


def model_of_average(average: Fields | None = None, **fields: Any) -> dict[str, Any]:
    """The arguments of `LognormalSum` for the mean of an asset's prices at `times`, in years.

    An average has `spot`, `rate`, `volatility`, `times` and optionally `dividend_yield`. Give them
    as a dictionary or as keywords. Both rates are continuous.
    """
    return _ask_average(_engine.model_of_average, {**(average or {}), **fields})


def option_prices(average: Fields, strike: float) -> OptionPrices:
    """The prices and Greeks of a call and a put on an average, paid on its last date."""
    found = _ask_average(_engine.option_prices, average, read.number(strike, "strike"))
    return OptionPrices(**{name: Estimate(**parts) for name, parts in found.items()})
