"""From a file to a schedule."""

from typing import Any

from exactbeads.formats.files import Source, decode, parse_json, read_bytes
from exactbeads.model.errors import InputError, located
from exactbeads.model.schedule import Schedule
from exactbeads.reals.codec import Reader


def read_schedule(source: Source) -> Schedule:
    with located(str(source)):
        document = parse_json(decode(read_bytes(source)))
        if not isinstance(document, dict):
            raise InputError('expected an object with "gaps" or "releases"')
        reader = Reader(document.get("sums"))

        def reals(value: Any) -> Any:
            return list(map(reals, value)) if isinstance(value, list) else value and reader.read(value)

        return Schedule(**{key: reals(document[key]) for key in ("gaps", "releases", "cycle_time") if key in document})
