"""Build a Click command from a function's annotated parameters. A dataclass parameter is a group of options."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, Literal, get_args, get_origin

import click
from click.exceptions import Exit

__all__ = ["Argument", "Exit", "Option", "command_of"]


class Option:
    def __init__(self, *flags: str, metavar: str | None = None, help: str) -> None:
        self.flags, self.metavar, self.help = flags, metavar, help


class Argument:
    def __init__(self, *, metavar: str, help: str) -> None:
        self.metavar, self.help = metavar, help


def _parameter(declared: inspect.Parameter) -> click.Parameter:
    kind, spec = get_args(declared.annotation)
    required, kinds = declared.default is declared.empty, (kind, *get_args(kind))
    many = list[str] in kinds
    if isinstance(spec, Argument):
        return click.Argument([declared.name], required=required, nargs=-1 if many else 1, metavar=spec.metavar)
    settings: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": int if int in kinds else str}
    if get_origin(kind) is Literal:
        settings["type"] = click.Choice(get_args(kind))
    if isinstance(declared.default, str):
        settings |= {"default": declared.default, "show_default": True}
    flags = [*(spec.flags or [f"--{declared.name.replace('_', '-')}"]), declared.name]
    return click.Option(flags, required=required, multiple=many, metavar=spec.metavar, help=spec.help, **settings)


def command_of(name: str, run: Callable[..., None]) -> click.Command:
    own = inspect.signature(run).parameters
    groups: dict[str, Any] = {key: p.annotation for key, p in own.items() if is_dataclass(p.annotation)}
    members = {key: inspect.signature(group).parameters for key, group in groups.items()}
    flat = [p for key in own for p in members.get(key, {key: own[key]}).values()]

    def call(**values: Any) -> None:
        values = {key: (list(value) or None) if isinstance(value, tuple) else value for key, value in values.items()}
        made = {key: group(**{field: values.pop(field) for field in members[key]}) for key, group in groups.items()}
        run(**made, **values)

    specs = (get_args(p.annotation)[1] for p in flat)
    arguments = "".join(f"\n\n{spec.metavar}: {spec.help}" for spec in specs if isinstance(spec, Argument))
    text = inspect.getdoc(run) or ""
    return click.Command(
        name,
        callback=call,
        params=list(map(_parameter, flat)),
        help=text + arguments,
        short_help=text.partition("\n")[0].partition(". ")[0].rstrip(".") + ".",
    )
