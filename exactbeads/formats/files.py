"""Whole files in and out, with errors that name the file."""

import codecs
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from exactbeads.model import limits
from exactbeads.model.errors import InputError, LimitError, quoted

Source: TypeAlias = str | os.PathLike[str]

_STRINGS = re.compile(r'"(?:[^"\\]++|\\.)*+"', re.DOTALL)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["'](?!utf)([\w-]{1,30})""", re.IGNORECASE)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def read_bytes(path: Source) -> bytes:
    """The file's content; "-" is standard input. The caller adds the file's name to an error."""
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                limits.within(os.fstat(file.fileno()).st_size, limits.MAX_FILE_BYTES, "bytes")
                data = b"".join(_chunks(file))
    except (OSError, ValueError) as error:
        if isinstance(error, LimitError):
            raise
        raise InputError(f"cannot read it ({getattr(error, 'strerror', None) or error})") from None
    limits.within(len(data), limits.MAX_FILE_BYTES, "bytes")
    return data


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    # A pipe or a device has no size to ask for.
    for _ in range(limits.MAX_FILE_BYTES // (1 << 24) + 1):
        if not (chunk := file.read(1 << 24)):
            return
        yield chunk


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else from a code page.

    Code pages agree on digits and separators, so taking one for Windows-1252 can garble only a name.
    """
    encoding = _wide_encoding(data)
    if encoding:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(f"byte {error.start + 1:,} is not {encoding} text; save the file as UTF-8") from None
    else:
        text = _narrow_text(data.removeprefix(codecs.BOM_UTF8))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} holds a zero byte, so this is not a text file, or it is damaged")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z


def _wide_encoding(data: bytes) -> str | None:
    encoding = json.detect_encoding(data)
    if not encoding.startswith("utf-8"):
        return encoding
    # With no mark and a first letter outside Latin-1, the zero bytes of digits still stand on one side.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 4, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_text(data: bytes) -> str:
    declared = _XML_ENCODING.match(data)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else ()), "cp1252"):
        with suppress(ValueError, LookupError):
            return data.decode(encoding)
    return data.decode("latin-1")


def parse_json(text: str) -> Any:
    """JSON in which every number with a fraction or an exponent stays the text that was written."""
    brackets = _STRINGS.sub("", text).encode(errors="replace").translate(bytes.maketrans(b"{}", b"[]"), _NOT_BRACKETS)
    for _ in range(limits.MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")
    try:
        if b"[]" in brackets:
            raise RecursionError
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_without_twins)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise LimitError(f"the JSON is nested past the limit of {limits.MAX_NESTING} levels") from None
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise LimitError("a whole number in the JSON is past the limit on digits") from None


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} is given twice")
        found[key] = value
    return found


def check_writable(path: Source, inputs: Iterable[Source] = ()) -> None:
    """Refuse before long work what would fail after it, or would destroy an input."""
    target = Path(path)
    if target.is_file() and any(Path(source).is_file() and target.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input; write to another file")
    if target.is_dir() or not target.parent.is_dir() or not (target.exists() or os.access(target.parent, os.W_OK)):
        cause = "it is a folder" if target.is_dir() else "its folder is missing or read-only"
        raise InputError(f"{path}: cannot write it ({cause})")


@contextmanager
def writing(path: Source) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all."""
    check_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        with tempfile.TemporaryDirectory(prefix=".exactbeads-", dir=target.parent) as folder:
            draft = Path(folder) / "draft"
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror})") from None


def write_text(path: Source, text: str) -> None:
    with writing(path) as file:
        file.write(text.encode())


def dump_json(document: dict[str, Any]) -> str:
    """One key a line, and each item of a list of objects on its own line."""

    def value_text(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(_compact, value)) + "]"
        return _compact(value)

    return "{" + ",\n ".join(f"{json.dumps(key)}: {value_text(value)}" for key, value in document.items()) + "}\n"


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ": "), allow_nan=False)
