"""The engine spells its names as JavaScript does, and this package as Python does."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any


def snake(text: str) -> str:
    """`perYear` becomes `per_year`, also within a sentence."""

    def with_underscores(name: re.Match[str]) -> str:
        return re.sub("([A-Z])", r"_\1", name[0]).lower()

    return re.sub(r"\b[a-z]+(?:[A-Z][a-z]+)+\b", with_underscores, text)


def for_python(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {snake(name): value for name, value in fields.items()}


def for_engine(fields: Mapping[str, Any]) -> dict[str, Any]:
    def camel(name: str) -> str:
        return re.sub("_([a-z])", lambda letter: letter[1].upper(), name)

    return {camel(name): value for name, value in fields.items()}


@contextmanager
def blaming(**arguments: str) -> Iterator[None]:
    """Has the engine's refusals name the caller's own arguments, as with `blaming(p="q")`."""
    try:
        yield
    except ValueError as error:
        field = getattr(error, "field", None)
        if isinstance(field, str):
            own = arguments.get(field, snake(field))
            error.args = (snake(str(error).replace(field, own, 1)),)
            vars(error)["field"] = own
        raise
