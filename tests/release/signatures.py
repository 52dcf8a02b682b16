"""Prints what a caller may rely on in the Python package and its command, one fact to a line."""

import argparse
import inspect

import causalband as cb
import causalband.spark
from causalband._cli.options import parser


def of_function(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind == parameter.VAR_KEYWORD:
            yield f"{name}: takes other keywords"
            continue
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name}: takes {parameter.name}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name}: argument {position} is {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"{name}: {parameter.name} defaults to {parameter.default!r}"
        elif parameter.kind != parameter.VAR_POSITIONAL:
            yield f"{name}: requires {parameter.name}"


def of_class(name, kind):
    for base in kind.__mro__[1:]:
        if not base.__module__.startswith(("causalband.", "sklearn.utils", "abc")):
            yield f"{name}: is a {base.__name__}"
    for member, value in inspect.getmembers(kind):
        source = value.fget if isinstance(value, property) else value
        ours = (getattr(source, "__module__", None) or "").startswith("causalband")
        if ours and (not member.startswith("_") or (kind, member) == (cb.CausalBand, "__init__")):
            yield from of_value(f"{name}.{member}", value)


def of_value(name, value):
    yield f"{name}: exists"
    if inspect.isclass(value):
        yield from of_class(name, value)
    elif inspect.isfunction(value):
        yield from of_function(name, value)


def of_command(name, command):
    yield f"{name}: exists"
    positional = [action for action in command._actions if not action.option_strings]
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from of_command(f"{name} {word}", inner)
            continue
        for flag in action.option_strings or [f"argument {positional.index(action)}"]:
            yield f"{name}: {flag} takes {1 if action.nargs is None else action.nargs}"
            yield from (f"{name}: {flag} may be {choice}" for choice in action.choices or ())
            if action.required:
                yield f"{name}: requires {flag}"
            elif action.default not in (None, argparse.SUPPRESS):
                yield f"{name}: {flag} defaults to {action.default!r}"


def facts():
    for module in (cb, causalband.spark):
        for name in module.__all__:
            yield from of_value(f"{module.__name__}.{name}", getattr(module, name))
    yield from of_command("$ causalband", parser())


if __name__ == "__main__":
    print(*facts(), sep="\n")
