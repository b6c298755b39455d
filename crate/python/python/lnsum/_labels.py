"""Matches pandas objects to the terms' names, without importing pandas."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _read as read

Names: TypeAlias = tuple[Hashable, ...]


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def _axes(value: Any) -> list[Names]:
    """The labels of a Series, or of a DataFrame's rows and columns."""
    return [tuple(axis) for axis in value.axes] if hasattr(value, "iloc") else []


def _is_numbering(labels: Names) -> bool:
    """Whether these are the labels that pandas gives to what has none."""
    return labels == tuple(range(len(labels)))


def distinct(labels: Iterable[Hashable], name: str) -> Names:
    found = tuple(labels)
    for label, times in Counter(found).items():
        if times > 1:
            raise ValueError(f"{name} has the label {label!r} {times} times")
    return found


def names_in(fields: Mapping[str, object]) -> Names | None:
    """The labels of the first field that has some. With none, terms are matched by position."""
    for name, value in fields.items():
        for labels in _axes(value):
            if not _is_numbering(labels):
                return distinct(labels, name)
    return None


def _positions(labels: Names, names: Names, name: str) -> list[int]:
    places = {label: place for place, label in enumerate(distinct(labels, name))}
    for wanted in names:
        if wanted not in places:
            raise ValueError(f"{name} has no label {wanted!r}, which is the name of a term")
    return [places[wanted] for wanted in names]


def ordered_list(value: Any, names: Names | None, name: str) -> Any:
    """A Series in the order of the names; anything else as it is."""
    axes = _axes(value)
    if names is None or len(axes) != 1:
        return value
    if _is_numbering(axes[0]) and set(axes[0]) != set(names):
        return value
    if len(axes[0]) > len(names):
        raise ValueError(f"{name} has {len(axes[0])} entries, but there are {len(names)} names")
    return value.iloc[_positions(axes[0], names, name)]


def ordered_matrix(value: object, names: Names | None, name: str) -> read.Array:
    """The rows and columns of the named terms. A labelled matrix may hold others too."""
    found = read.matrix(value, name)
    labelled = [labels for labels in _axes(value) if not _is_numbering(labels)]
    if names is not None and not labelled:
        labelled = [labels for labels in _axes(value) if set(labels) == set(names)]
    if names is None or not labelled:
        return found
    # A matrix with labels on one side alone has the same order on the other.
    rows, columns = (_positions(labels, names, name) for labels in (labelled[0], labelled[-1]))
    return found[np.ix_(rows, columns)]
