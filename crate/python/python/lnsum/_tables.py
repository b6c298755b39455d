"""Reads terms and matrices from CSV, TSV and xlsx files, with the same readers as the page."""

import json
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import IO, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from . import _engine
from . import _read as read
from . import _spelling as spelling
from ._term import Term, model_of

Source: TypeAlias = str | bytes | os.PathLike[str] | IO[str] | IO[bytes]


class TableError(ValueError):
    """A table that cannot be read. If it is only ambiguous, set `option` to one of `choices`."""

    def __init__(
        self,
        message: str,
        kind: str = "invalid",
        option: str | None = None,
        choices: Iterable[Any] = (),
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.option = self.field = option
        self.choices = [float(choice) if option == "level" else choice for choice in choices]


class Skipped(NamedTuple):
    """A row that could not be used. Lines count from 1."""

    line: int
    text: str
    reason: str


@dataclass(frozen=True)
class Assumption:
    """Something that a reader did not use, or could only guess at."""

    text: str
    kind: str
    harmless: bool
    """Whether it only says what was done. Any other can change the answer."""
    lines: list[int]
    alternatives: dict[str, dict[str, Any]]
    """The other readings: a few words for each, with the options that ask for it."""


@dataclass(frozen=True, eq=False, repr=False)
class _Table:
    assumptions: list[Assumption]

    @property
    def notes(self) -> list[str]:
        """The text of each assumption."""
        return [assumption.text for assumption in self.assumptions]

    def _doubts(self) -> list[str]:
        return [assumption.text for assumption in self.assumptions if not assumption.harmless]


@dataclass(frozen=True, eq=False, repr=False)
class TermsTable(_Table):
    """The terms of a table, for `LognormalSum.from_terms`. Read its `notes` and `skipped` first."""

    terms: list[Term]
    columns: dict[str, str]
    """The role of each column."""
    skipped: list[Skipped]
    shift: float | None
    currency: str | None
    scale: float | None
    """The multiple that the sum is in, such as 1e6 under "$m", unless that was applied."""
    unit: str | None
    periods_per_year: float | None

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __getitem__(self, place: int) -> Term:
        return self.terms[place]

    def __repr__(self) -> str:
        left_out = [f"Line {row.line} was left out: {row.reason}." for row in self.skipped]
        return "\n  ".join([f"<TermsTable of {len(self)} terms>", *left_out, *self._doubts()])

    def _model(self) -> dict[str, Any]:
        model = {**model_of(self.terms), "shift": self.shift}
        names = model["names"]
        # A matrix can only be matched to names that the table gave, and that differ.
        if len(set(names)) < len(names) or all(re.fullmatch(r"Term \d+", name) for name in names):
            del model["names"]
        return model


@dataclass(frozen=True, eq=False, repr=False)
class MatrixTable(_Table):
    """A whole symmetric matrix, for `corr` or `cov`. Its labels are matched to the terms' names."""

    values: read.Array
    labels: list[str] | None
    kind: Literal["correlation", "covariance"]
    ranks: bool
    """Whether the file says that these are Spearman's correlations."""
    _recipe: tuple[bytes, dict[str, Any]] = field(kw_only=True)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> read.Array:
        return np.array(self.values, dtype=dtype)

    def __repr__(self) -> str:
        size = len(self.values)
        return "\n  ".join([f"<MatrixTable of {self.kind}s, {size} by {size}>", *self._doubts()])

    def _matched(self, names: Iterable[Hashable]) -> read.Array:
        """The matrix in the order of these names, by the reader's own rules."""
        content, options = self._recipe
        if options.get("names") is not None and self.labels is None:
            return self.values
        return read_matrix(content, **{**options, "names": [str(name) for name in names]}).values


def _content(source: Source) -> bytes:
    most = _engine.MOST_TABLE_BYTES
    content: object
    if isinstance(source, bytes) or (isinstance(source, str) and "\n" in source):
        content = source
    elif isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            content = file.read(most + 1)
    else:
        content = source.read() if hasattr(source, "read") else None
    content = content.encode() if isinstance(content, str) else content
    if not isinstance(content, bytes):
        raise TypeError(read.invalid("source", source, "a path, a file, bytes or lines of text"))
    if len(content) > most:
        raise TableError(f"The file is too large: the limit is {most // 10**6} MB.", "limit")
    return content


def _texts(value: object, name: str) -> list[str]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError(read.invalid(name, value, "a list of strings"))
    return [read.text(entry, f"{name}[{place}]") for place, entry in enumerate(value)]


def _dictionary(entry: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    def reader(value: object, name: str) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise TypeError(read.invalid(name, value, "a dictionary"))
        return {str(key): entry(given, f"{name}[{key!r}]") for key, given in value.items()}

    return reader


def _role(value: object, name: str) -> str:
    """The readers take a role in any case, but without underscores."""
    return read.text(value, name).replace("_", "")


def _finite(value: object, name: str) -> float:
    found = read.number(value, name)
    if not np.isfinite(found):
        raise ValueError(read.invalid(name, value, "a finite number"))
    return found


_COMMON: read.Readers = dict.fromkeys(("decimal", "delimiter", "sheet"), read.text)
_TERMS: read.Readers = {
    **_COMMON,
    **dict.fromkeys(("form", "rates", "scale"), read.text),
    **dict.fromkeys(("level", "horizon"), _finite),
    "columns": _dictionary(_role),
    "headings": _dictionary(read.text),
    "rows": _dictionary(read.flag),
    "fill_down": _texts,
}
_MATRIX: read.Readers = {**_COMMON, "names": _texts, "kind": read.text, "missing": read.text}


def _run(reader: Callable[[bytes, str], str], content: bytes, options: Mapping[str, Any]) -> Any:
    outcome = json.loads(reader(content, json.dumps(spelling.for_engine(options))))
    if "Ok" in outcome:
        return outcome["Ok"]
    refusal = outcome["Err"]
    raise TableError(refusal["message"], refusal["kind"], refusal.get("option"), refusal["choices"])


def _assumptions(report: Mapping[str, Any]) -> list[Assumption]:
    found = []
    for text, data in zip(report["notes"], report["assumptions"], strict=True):
        option = data.get("option")
        others = {f"{option}={choice!r}": {option: choice} for choice in data["choices"]}
        for other in data.get("alternatives", []):
            others[other["label"]] = spelling.for_python(other["options"])
        harmless, lines = data.get("harmless", False), data.get("lines", [])
        found.append(Assumption(text, data["kind"], harmless, lines, others))
    return found


def _term(fields: Mapping[str, Any]) -> Term:
    arguments = spelling.for_python(fields)
    if "quantiles" in arguments:
        arguments["quantiles"] = [(each["p"], each["value"]) for each in arguments["quantiles"]]
    return Term(**arguments)


def read_terms(source: Source, **options: Any) -> TermsTable:
    """Reads a table of terms from a path, an open file, bytes, or a string of several lines.

    The options settle what the file leaves open: `decimal`, `delimiter`, `sheet`, `columns`,
    `headings`, `rows`, `fill_down`, `form`, `level`, `rates`, `horizon` and `scale`. A `TableError`
    names the one that it needs.
    """
    found = _run(_engine.read_terms, _content(source), read.fields(options, _TERMS))
    units = ("shift", "currency", "scale", "unit", "periodsPerYear")
    return TermsTable(
        _assumptions(found),
        [_term(fields) for fields in found["terms"]],
        {key: spelling.snake(role) for key, role in found["columns"].items()},
        [Skipped(**row) for row in found["skipped"]],
        **spelling.for_python({name: found.get(name) for name in units}),
    )


def read_matrix(source: Source, **options: Any) -> MatrixTable:
    """Reads correlations or covariances: labelled or not, whole, one triangle or a list of pairs.

    The source is as for `read_terms`. The options are `decimal`, `delimiter`, `sheet`, `names`,
    `kind`, and `missing="zero"`, which takes the terms that it leaves out as uncorrelated.
    """
    content, settings = _content(source), read.fields(options, _MATRIX)
    rows, found = _run(_engine.read_matrix, content, settings)
    return MatrixTable(
        _assumptions(found),
        np.array(rows, dtype=np.float64),
        found["labels"],
        found["kind"],
        found["ranks"],
        _recipe=(content, settings),
    )
