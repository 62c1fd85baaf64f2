"""Checking plain config data into the dataclasses that are its schema."""

import dataclasses
import inspect
import types
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from semgx.core.errors import SemgxError, listed, require, unknown
from semgx.core.plugins import Plugin, locate
from semgx.core.secrets import redact

Built = TypeVar("Built")
TARGET, NAME = "_target_", "name"
LEAF_RULES = ConfigDict(
    coerce_numbers_to_str=True, allow_inf_nan=False, arbitrary_types_allowed=True
)
WORDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    type(None): "null",
}


def build(schema: type[Built], node: Any, key: str = "") -> Built:
    """The dataclass `schema` from `node`. `key` is where that stands in the config."""
    return cast(Built, _check(schema, node, key))


def build_plugin(node: Any, key: str) -> Plugin[Any]:
    """A `_target_` with its options, checked against the target's signature."""
    require(
        isinstance(node, Mapping) and isinstance(node.get(TARGET), str),
        f"{key} must be an option of its group, or have a {TARGET}, not {redact(node)!r}.",
    )
    target = locate(node[TARGET])
    require(callable(target), f"{key}.{TARGET}={node[TARGET]} is neither a class nor a function.")
    options = {name: value for name, value in node.items() if name not in (TARGET, NAME)}
    return Plugin(target, _arguments(target, options, key), str(node.get(NAME, target.__name__)))


def defaults_of(schema: Any) -> dict[str, Any]:
    """A dataclass's defaults as plain data, without the fields that have none."""

    def plain(value: Any) -> Any:
        if dataclasses.is_dataclass(value):
            return defaults_of(value)
        return list(value) if isinstance(value, tuple) else value

    defaults = {}
    for field in dataclasses.fields(schema):
        if field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = plain(field.default_factory())
        elif field.default is not dataclasses.MISSING:
            defaults[field.name] = plain(field.default)
    return defaults


@cache
def hints_of(target: Callable[..., Any]) -> dict[str, Any]:
    """The annotations of a callable's parameters. Those that cannot be resolved are not checked."""
    is_plain_class = isinstance(target, type) and not dataclasses.is_dataclass(target)
    try:
        return get_type_hints(
            inspect.getattr_static(target, "__init__") if is_plain_class else target
        )
    except (NameError, TypeError):
        return {}


def _arguments(target: Callable[..., Any], given: Mapping[str, Any], key: str) -> dict[str, Any]:
    parameters, prefix = inspect.signature(target).parameters, f"{key}." if key else ""
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    for name in given:
        if name not in parameters and not takes_any:
            raise unknown("key", f"{prefix}{name}", [prefix + known for known in parameters])
    hints = hints_of(target)
    return {
        name: _check(hints.get(name, Any), value, prefix + name) for name, value in given.items()
    }


def _check(hint: Any, value: Any, key: str) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        if value is None and type(None) in arguments:
            return None
        if len(others := [each for each in arguments if each is not type(None)]) == 1:
            return _check(others[0], value, key)
    if Plugin in (hint, origin) or (hint is Any and isinstance(value, Mapping) and TARGET in value):
        return build_plugin(value, key)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return _section(hint, value, key)
    if origin is tuple and arguments[1:] == (...,):
        items = value if isinstance(value, list) else [] if value is None else [value]
        return tuple(_check(arguments[0], item, key) for item in items)
    if origin is dict and isinstance(value, Mapping):  # null takes an entry away
        return {
            str(k): _check(arguments[1], v, f"{key}.{k}") for k, v in value.items() if v is not None
        }
    return _leaf(hint, value, key)


def _section(schema: type, node: Any, key: str) -> Any:
    if not isinstance(node, Mapping):
        example = f"{key}.{dataclasses.fields(schema)[0].name}"
        raise SemgxError(f"{key} holds keys such as {example}, and cannot be {redact(node)!r}.")
    arguments = _arguments(schema, node, key)
    for name, parameter in inspect.signature(schema).parameters.items():
        require(
            name in arguments or parameter.default is not parameter.empty,
            f"The config lacks {f'{key}.{name}'.lstrip('.')}.",
        )
    return schema(**arguments)


@cache
def _adapter(hint: Any) -> TypeAdapter[Any]:
    return TypeAdapter(hint, config=LEAF_RULES)


def _leaf(hint: Any, value: Any, key: str) -> Any:
    if hint is Any or type(value) is hint in (bool, int, str):
        return value
    try:
        if not isinstance(value, bool) or bool in (hint, *get_args(hint)):
            return _adapter(hint).validate_python(value)
    except ValidationError:
        if get_origin(hint) is Literal:
            raise unknown(f"value for {key}", value, get_args(hint)) from None
    raise SemgxError(f"{key} must be {described(hint)}, not {redact(value)!r}.")


def described(hint: Any) -> str:
    """A type in words."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Literal:
        return listed(arguments)
    if origin in (Union, types.UnionType):
        return " or ".join(dict.fromkeys(map(described, arguments)))
    if origin is not None or dataclasses.is_dataclass(hint):
        return "a list" if origin in (tuple, list) else "a mapping"
    return WORDS.get(hint, "a value")
