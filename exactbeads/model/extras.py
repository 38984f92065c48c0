"""Optional libraries load only when used."""

from importlib import import_module
from typing import Any

from exactbeads.model.errors import InputError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import a module that an extra provides, or say how to install it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}; "
            f'in your copy of the exactbeads source, run: pip install ".[{extra}]"'
        ) from None
