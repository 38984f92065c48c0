"""XML as a tree with line numbers. No entity is expanded, and nothing that the text names is opened."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from exactbeads.model import limits
from exactbeads.model.errors import InputError

MAX_DEPTH = 200
MAX_ELEMENTS = 5_000_000

_EXTERNAL_DOCTYPE = re.compile(r"<!DOCTYPE[^>\[]{0,999}>")
_NAMESPACE_ENTITY = re.compile(r'<!ENTITY\s+ns_\w+\s+"[^"&<%]{0,200}"\s*>')


@dataclass(slots=True, eq=False)
class Element:
    """Names are in lower case, and a tag has no prefix, since writers disagree on both."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def value(self, tag: str) -> str:
        """The text of the first such child."""
        return next((child.text.strip() for child in self.children if child.tag == tag), "")

    def walk(self) -> Iterator["Element"]:
        stack = [self]
        while stack:
            element = stack.pop()
            yield element
            stack.extend(reversed(element.children))


def parse_xml(text: str) -> Element:
    limits.within(text.count("</") + text.count("/>"), MAX_ELEMENTS, "XML elements")
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")
    stack, texts = [Element("", {}, 0)], [list[str]()]

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.within(len(stack), MAX_DEPTH, "levels of XML")
        named = {key.lower(): value for key, value in attributes.items()}
        element = Element(tag.rpartition(":")[2].lower(), named, parser.CurrentLineNumber + skipped)
        stack[-1].children.append(element)
        stack.append(element)
        texts.append([])

    def end(_: str) -> None:
        stack.pop().text = "".join(texts.pop())

    def refuse_entity(*_: object) -> NoReturn:
        raise InputError(f"line {parser.CurrentLineNumber + skipped}: XML entities are not expanded; remove them")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: texts[-1].append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(_without_harmless_declarations(body).encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno + skipped}: not valid XML ({expat.ErrorString(error.code)})") from None
    return stack[0].children[0]


def _without_harmless_declarations(text: str) -> str:
    def blank(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    # With an external DTD named, the parser would pass over unknown entities in silence.
    text = _EXTERNAL_DOCTYPE.sub(blank, text, count=1)
    # Illustrator spells namespaces as entities. Namespaces are not read, so the bare names will do.
    text, count = _NAMESPACE_ENTITY.subn(blank, text)
    return re.sub(r"&(ns_\w+);", r"\1", text) if count else text
