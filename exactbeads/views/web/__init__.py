"""The interactive page: one HTML file that holds its data, script and style, and may fetch nothing."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from importlib import resources
from string import Template

from exactbeads.formats.files import Source, check_writable, write_text
from exactbeads.model.errors import InputError
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Number
from exactbeads.views.subject import Drawable, subject_of
from exactbeads.views.web.payload import payload

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def write_page(
    shown: Drawable,
    path: Source,
    *,
    schedule: Schedule | None = None,
    title: str = "Beads on a thread",
    names: Sequence[str] | None = None,
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
) -> None:
    """Write the page for a result, for a problem with a `schedule` to verify and replay, or for a problem alone.

    `names` labels the threads. `tick`, `jitter` and `loop` are as in `verify`; a result brings its own.
    """
    check_writable(path)
    subject = subject_of(shown, schedule, tick=tick, jitter=jitter, loop=loop)
    labels = [f"thread {lane}" for lane in range(subject.lanes)] if names is None else list(map(str, names))
    if len(labels) != subject.lanes:
        raise InputError(f"there are {len(labels)} names for {subject.lanes} thread(s)")
    # With no "<" in it, the data cannot end its own element.
    data = json.dumps(payload(subject, str(title), labels), separators=(",", ":"), allow_nan=False)
    script, style = _joined("main.js", set()), _source("page.css")
    policy = f"default-src 'none'; img-src data:; script-src {_digest(script)}; style-src {_digest(style)}"
    parts = {"policy": policy, "style": style, "data": data.replace("<", "\\u003c"), "script": script}
    write_text(path, Template(re.sub(r"/\*(\$\w+)\*/", r"\1", _source("page.html"))).substitute(parts))


def _source(name: str) -> str:
    return (resources.files(__name__) / name).read_text(encoding="utf-8")


def _joined(name: str, seen: set[str]) -> str:
    """A module after those it imports, as one script. So top-level names must differ from file to file."""
    if name in seen:
        return ""
    seen.add(name)
    text = _source(name)
    own = re.sub(r"^export ", "", _IMPORT.sub("", text), flags=re.MULTILINE)
    return "".join(_joined(needed, seen) for needed in _IMPORT.findall(text)) + own


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
