"""The roots of the error family. They live here because reading a number can already fail."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the place."""


class LimitError(InputError):
    """The input is past one of the stated limits."""


class NotRepresentableError(InputError, ArithmeticError):
    """The exact result is not a rational combination of plain and singly nested square roots."""


def quoted(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 130:
        return "a huge number"
    text = repr(value[:60] if isinstance(value, str) else value)
    return text if len(text) <= 44 else text[:40] + "..."
