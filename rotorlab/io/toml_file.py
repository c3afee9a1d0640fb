"""Job, model and design files: TOML as editors save it, with errors that name the entry."""

import difflib
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from rotorlab.errors import ReadError
from rotorlab.files import PathLike

_LARGEST_BYTES = 4 << 20
_MOST_PROBLEMS = 4
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


class Entry(BaseModel):
    """A table of such a file. Its validators raise ValueError, with the remedy."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: PathLike, *, newest_format: int = 1) -> dict[str, Any]:
    """The file's tables, without its `format`, which must not be newer than we know."""
    return parse_toml(toml_text(path), str(path), newest_format=newest_format)


def toml_text(path: PathLike) -> str:
    try:
        if Path(path).exists() and not Path(path).is_file():
            raise ReadError(f"{path} is not a file. Name a .toml file.")
        with Path(path).open("rb") as stream:
            data = stream.read(_LARGEST_BYTES + 1)
    except FileNotFoundError:
        raise ReadError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise ReadError(f"{path} cannot be read: {error.strerror or error}.") from None
    if len(data) > _LARGEST_BYTES:
        raise ReadError(f"{path} is over 4 MiB, too large to be a TOML file of ours.")
    return _decoded(data)


def parse_toml(text: str, source: str, *, newest_format: int = 1) -> dict[str, Any]:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        try:
            # What a word processor or a web page makes of quotes and blanks.
            tables = tomllib.loads(text.translate(str.maketrans("“”„\xa0", '""" ')))
        except (ValueError, RecursionError):
            raise ReadError(
                f'{source} is not valid TOML: {error}. Put values with units in quotes ("50 mm"), '
                "write decimals with a point, and paths with / or in single quotes."
            ) from None
    if not tables:
        raise ReadError(f"{source} is empty.")
    version = tables.pop("format", 1)
    if str(version) not in map(str, range(1, newest_format + 1)):
        raise ReadError(
            f"{source} has format = {version!r}, and this rotorlab reads up to {newest_format}. "
            "If a newer rotorlab wrote it, upgrade."
        )
    return tables


def checked(kind: type[Model], tables: Mapping[str, Any], source: str) -> Model:
    try:
        return kind.model_validate(tables)
    except ValidationError as error:
        # A misspelt key is also a missing one, and says more.
        errors = sorted(error.errors(), key=lambda one: one["type"] != "extra_forbidden")
        problems = [_problem(kind, one) for one in errors[:_MOST_PROBLEMS]]
        raise ReadError(f"{source}: " + "\n".join(problems)) from None


def _decoded(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _problem(kind: type[BaseModel], error: Mapping[str, Any]) -> str:
    path, what, context = list(error["loc"]), error["type"], error.get("ctx", {})
    if what == "extra_forbidden":
        key = str(path.pop())
        known = _keys_at(kind, path)
        nearest = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.5)
        advice = f"Did you mean {nearest[0]!r}?" if nearest else f"Known: {', '.join(known)}."
        text = f"unknown key {key!r}. {advice}"
    elif what == "missing":
        text = f"{path.pop()!r} is missing."
    elif what == "value_error":
        text = f"{str(context['error']).rstrip('.')}."
    elif bound := next((name for name in _BOUNDS if name in context), None):
        text = f"must be {_BOUNDS[bound]} {context[bound]:g}, not {error['input']!r}."
    elif what in ("list_type", "tuple_type") and isinstance(error["input"], dict):
        text = f"write [[{path[-1]}]], with double brackets."
    elif what == "model_type":
        text = "must be a table of keys and values."
    else:
        text = f"{error['msg'].removeprefix('Input ')}, not {str(error['input'])[:60]!r}."
    where = "".join(f" {step + 1}" if isinstance(step, int) else f", {step}" for step in path)
    return f"{where[2:]}: {text}" if path else text


def _keys_at(kind: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    def tables(annotation: Any) -> list[type[BaseModel]]:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return [annotation]
        return [found for inner in get_args(annotation) for found in tables(inner)]

    for step in path:
        fields = {field.alias or name: field for name, field in kind.model_fields.items()}
        if isinstance(step, str) and step in fields:
            kind = next(iter(tables(fields[step].annotation)), kind)
    return [field.alias or name for name, field in kind.model_fields.items()]
