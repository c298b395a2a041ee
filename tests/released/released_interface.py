"""What the installed marcsubj offers, a fact to a line. As a script it prints them.

A line is `OWNER` or `OWNER: fact`. A fact that begins with `needs` is something that callers must give.
"""

import dataclasses
import inspect
import json
import re
import sys
import tempfile

import click

import marcsubj
from marcsubj.cli.main import cli
from marcsubj.server.app import create_app

NEEDS = ": needs "


def interface(app):
    api = json.loads(app.test_client().get("/api/v1/openapi.json").data)
    return {*_command(cli, "marcsubj"), *_routes(app), *_api(api), *_python()}


def _command(command, name):
    yield name
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for each in command.params:
        spellings = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts + each.secondary_opts
        for spelling in spellings:
            yield f"{name}: {spelling}" + ("" if each in arguments or each.is_flag else " VALUE")
            if each.multiple or each.nargs < 0:
                yield f"{name}: {spelling} repeats"
            if each.envvar:
                yield f"{name}: {spelling} from {each.envvar}"
            yield from (f"{name}: {spelling} = {choice}" for choice in getattr(each.type, "choices", ()))
        if each.required:
            yield f"{name}{NEEDS}{spellings[-1]}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            yield from _command(command.get_command(context, word), f"{name} {word}")


def _routes(app):
    for rule in app.url_map.iter_rules():
        listed = re.search(r"<any\((.*?)\):\w+>", rule.rule)
        paths = [rule.rule.replace(listed[0], word) for word in listed[1].split(", ")] if listed else [rule.rule]
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield from (f"{method} {re.sub('<.*?>', '*', path)}" for path in paths)


def _api(api):
    """The parameters and JSON keys of the OpenAPI file, to which tests/server holds the answers."""

    def names(node, prefix):
        if isinstance(node, list):
            for each in node:
                yield from names(each, prefix)
        elif isinstance(node, dict) and "$ref" in node:
            *_root, section, name = node["$ref"].split("/")
            yield from names(api["components"][section][name], prefix)
        elif isinstance(node, dict):
            if "in" in node:
                yield prefix + node["name"]
            for name, inner in node.get("properties", {}).items():
                yield prefix + name
                yield from names(inner, f"{prefix}{name}.")
            yield from names([inner for key, inner in node.items() if key != "properties"], prefix)

    for path, operations in api["paths"].items():
        for method in operations.keys() & {"get", "post"}:
            operation, owner = operations[method], f"{method.upper()} {re.sub('{.*?}', '*', path)}"
            yield from names([operation.get("parameters"), operation.get("requestBody")], f"{owner}: takes ")
            yield from names(operation["responses"]["200"], f"{owner}: gives ")


def _python():
    for name in marcsubj.__all__:
        value, owner = getattr(marcsubj, name), f"python {name}"
        yield owner
        if dataclasses.is_dataclass(value):
            yield from (f"{owner}: has {field.name}" for field in dataclasses.fields(value))
        if inspect.isclass(value) and issubclass(value, Exception):
            yield from (f"{owner}: is a {base.__name__}" for base in value.__mro__[1:-2])
            continue
        yield from _signature(value, owner)
        for method, function in inspect.getmembers(value, inspect.isfunction):
            if not method.startswith("_") or method in ("__enter__", "__exit__"):
                yield f"{owner}.{method}"
                yield from _signature(function, f"{owner}.{method}")


def _signature(function, owner):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(parameters, 1):
        if each.kind is each.VAR_POSITIONAL:
            yield f"{owner}: arguments from {position} on"
            continue
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{owner}: argument {position} is {each.name}"
        if each.default is each.empty:
            yield f"{owner}{NEEDS}{each.name}"
        else:
            yield f"{owner}: {each.name} = {each.default!r}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        sys.stdout.buffer.write("".join(f"{line}\n" for line in sorted(interface(create_app(home)))).encode())
