"""Public names, arguments, fields and flags are promises."""

import dataclasses
import inspect

import typer.main

import exactefs
import exactefs.paper
import exactefs.strategies
from exactefs.cli.app import build_app
from tests.support import DATA


def python_surface():
    for module in (exactefs, exactefs.paper, exactefs.strategies):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if dataclasses.is_dataclass(value):
                fields = (field.name for field in dataclasses.fields(value))
                yield from (f"{path}.{name}" for name in fields if not name.startswith("_"))
            if inspect.isfunction(value) or name in ("Instance", "Contract", "Claim"):
                for at, parameter in enumerate(inspect.signature(value).parameters.values()):
                    place = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{at}: "
                    default = (
                        "" if parameter.default is parameter.empty else f"={parameter.default!r}"
                    )
                    yield f"{path}({place}{parameter.name}{default})"


def command_surface():
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield f"exactefs {name}"
        for parameter in command.params:
            flags = [*parameter.opts, *parameter.secondary_opts]
            yield from (f"exactefs {name} {flag}" for flag in flags if flag.startswith("-"))


def test_the_public_surface_is_the_pinned_one():
    pinned = (DATA / "public-surface.txt").read_text().splitlines()
    assert {*python_surface(), *command_surface()} == set(pinned)
