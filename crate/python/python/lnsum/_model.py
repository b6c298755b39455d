"""From the arguments of `LognormalSum` to the engine's model."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from . import _correlation as correlation
from . import _labels as labels
from . import _read as read
from ._tables import MatrixTable

_COUNTS = {
    "poisson": ("mean",),
    "negative-binomial": ("mean", "variance"),
    "binomial": ("trials", "p"),
}
# Terms of weight 0 do not count towards the engine's limit on different terms, hence the margin.
_MOST_DIFFERENT_COUNTS = 10_000
_SHOWN_ENTRIES = 8
_SHOWN_ROWS = 4


def _count(value: object, name: str) -> Any:
    if not isinstance(value, Mapping):
        return read.whole(value, name, bits=32)
    found = read.record(value, name)
    family = found.pop("family", None)
    if family not in _COUNTS:
        raise ValueError(read.invalid(f"{name}.family", family, f"one of {', '.join(_COUNTS)}"))
    if set(found) != set(_COUNTS[family]):
        allowed = f"the family with {' and '.join(_COUNTS[family])}"
        raise ValueError(read.invalid(name, value, allowed))
    if "trials" in found:
        found["trials"] = read.whole(value["trials"], f"{name}.trials", bits=32)
    return {"family": family, **found}


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _counts(value: Any, name: str) -> Any:
    """Equal counts are read once and become one object, since a list may have a million."""
    if not _is_list(value):
        return _count(value, name)
    known: dict[Hashable, Any] = {}
    counts = []
    for place, entry in enumerate(value):
        parts = (*entry, *entry.values()) if isinstance(entry, dict) else (entry,)
        key = (*parts, *map(type, parts))
        try:
            count = known.get(key)
        except TypeError:
            key, count = (place,), None
        if count is None:
            count = known[key] = _count(entry, f"{name}[{place}]")
            if len(known) > _MOST_DIFFERENT_COUNTS and isinstance(count, dict):
                raise _too_many_counts(name)
        counts.append(count)
    return counts


def _too_many_counts(name: str) -> ValueError:
    error = ValueError(
        f"{name} has over {_MOST_DIFFERENT_COUNTS} different entries, but a model may have at most "
        "2000 different terms"
    )
    vars(error).update(kind="limit", field=name, index=None, column=None)
    return error


def _amounts(value: Any, name: str) -> Any:
    """One number, or a list in which None means that the term has none."""
    if not _is_list(value):
        return read.number(value, name)
    entries = list(value)
    found = read.per_term([0 if entry is None else entry for entry in entries], name)
    return [None if entry is None else own for entry, own in zip(entries, found, strict=True)]


_PER_TERM = {
    "mu": read.per_term,
    "sigma": read.per_term,
    "weights": read.per_term,
    "count": _counts,
    "deductible": _amounts,
    "limit": _amounts,
}
_MATRICES = ("corr", "cov")
_READERS = {
    **_PER_TERM,
    **dict.fromkeys(_MATRICES, read.matrix),
    "n": lambda value, name: read.whole(value, name, least=1),
    "rho": read.number,
    "copula": read.record,
    "brownian": read.flag,
    "shift": read.number,
}


def read_model(
    given: Mapping[str, Any], names: Iterable[Hashable] | None, corr_of: str
) -> tuple[dict[str, Any], labels.Names | None]:
    """The model with every list and matrix in the order of the terms' names, and those names."""
    if isinstance(names, str):
        raise TypeError(read.invalid("names", names, "a list"))
    if names is None:
        order = labels.names_in({key: given[key] for key in (*_PER_TERM, *_MATRICES)})
    else:
        order = labels.distinct(names, "names")
    ordered = {key: value for key, value in given.items() if value is not None}
    for key in ordered.keys() & _PER_TERM:
        ordered[key] = labels.ordered_list(ordered[key], order, key)
    for key in ordered.keys() & _MATRICES:
        if isinstance(table := ordered[key], MatrixTable):
            if (key == "cov") != (table.kind == "covariance"):
                raise ValueError(f"{key} was given a table of {table.kind}s")
            ordered[key] = table.values if order is None else table._matched(order)
            order = order or (tuple(table.labels) if table.labels else None)
            corr_of = "ranks" if table.ranks and corr_of == "logs" else corr_of
        ordered[key] = labels.ordered_matrix(ordered[key], order, key)
    model = read.fields(ordered, _READERS)
    if "corr" in model:
        model["corr"] = correlation.of_logs(model["corr"], corr_of, model.get("sigma"))
    elif corr_of != "logs":
        raise ValueError(read.invalid("corr_of", corr_of, "left out, since there is no corr"))
    if order is not None:
        _check_size(model, len(order))
        model["n"] = len(order)
    return model, order


def for_engine(model: Mapping[str, Any]) -> tuple[dict[str, Any], Any, Any, list[int] | None]:
    """The model as `_engine.Sum` takes it: its matrices apart, and each different count once."""
    fields, places = dict(model), None
    if isinstance(fields.get("count"), list):
        different = {id(count): count for count in fields["count"]}
        place_of = {key: place for place, key in enumerate(different)}
        places = [place_of[id(count)] for count in fields["count"]]
        fields["count"] = list(different.values())
    return fields, fields.pop("corr", None), fields.pop("cov", None), places


def _check_size(model: Mapping[str, Any], names: int) -> None:
    for key, value in model.items():
        size = (
            value
            if key == "n"
            else len(value)
            if key in _MATRICES or isinstance(value, list)
            else names
        )
        if size != names:
            raise ValueError(f"{key} is for {size} terms, but there are {names} names")


def shown(value: object) -> str:
    """An argument as it would be typed, with a long list cut short."""
    if isinstance(value, np.ndarray):
        is_small = len(value) <= _SHOWN_ROWS
        return repr(value.tolist()) if is_small else f"<{len(value)} by {len(value)} matrix>"
    if not isinstance(value, list | tuple):
        return repr(value)
    if len(value) <= _SHOWN_ENTRIES:
        return repr(list(value))
    return f"[{', '.join(map(repr, value[:3]))}, ... {len(value) - 3} more]"
