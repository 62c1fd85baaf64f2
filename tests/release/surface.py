"""The public surface, as lines that can be compared between releases."""

import argparse
import dataclasses
import inspect
import re

import semgx
import semgx_devices
from semgx.cli.main import COMMANDS, build_parser
from semgx.config.library import BUILT_IN_CONF, Library
from semgx.config.reference import keys_of, sections
from semgx.core.steps import STORED_CLASSES
from semgx.studies.search.options import SearchOptions

DECODER = "predict process reset channels muscles units rate_hz length_s step_s target simulated"
PRIVATE = {"RunResult.findings"}


def commands(parser, prefix):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from commands(inner, f"{prefix} {name}")
        else:
            yield " ".join([f"command {prefix}:", *(action.option_strings[:1] or [action.dest])])
            yield from (f"command {prefix}: {flag}" for flag in action.option_strings[1:])


def parameters(name, function):
    """A positional parameter keeps its place, so that is part of its line."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "" if each.kind is each.KEYWORD_ONLY else f"{place}: "
        if each.name != "self":
            yield f"python {name}({where}{each.name})"


def members(name, cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    own = [key for base in cls.__mro__ if "semgx" in base.__module__ for key in vars(base)]
    is_driver = cls.__module__.split(".")[:2] != ["semgx_devices", "interfaces"]
    for member in fields if "devices" in name and is_driver else {*fields, *own}:
        hidden = cls is semgx.Decoder and member not in DECODER.split()
        if not (member.startswith("_") or hidden or f"{cls.__name__}.{member}" in PRIVATE):
            yield f"python {name}.{member}"
            if inspect.isfunction(method := getattr(cls, member, None)):
                yield from parameters(f"{name}.{member}", method)


def python_names():
    for package in (semgx, semgx_devices):
        for short in package.__all__:
            name, value = f"{package.__name__}.{short}", getattr(package, short)
            yield f"python {name}"
            if inspect.isclass(value):
                yield from members(name, value)
            else:
                yield from parameters(name, value)


def config():
    library = Library(BUILT_IN_CONF.parent)
    for group in library.groups:
        for option, path in library.options(group).items():
            yield f"option {group}={option}"
            targets = re.findall(r"_target_: ([\w.]+)", path.read_text(encoding="utf-8"))
            yield from (f"target {target}" for target in targets)
    for heading, _, keys in [*sections(), ("search", "", keys_of(SearchOptions, "search."))]:
        yield from (f"key {key.name}" + f" with {heading}" * ("=" in heading) for key in keys)


def stored():
    for name, cls in STORED_CLASSES.items():
        yield f"stored {name}"
        fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
        yield from (f"stored {name}.{field.name}" for field in fields if field.init)


def surface():
    return {*commands(build_parser(list(COMMANDS)), "semgx"), *python_names(), *config(), *stored()}
