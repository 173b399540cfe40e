"""Builds XML from Python values, for a model description and for an SSP package."""

import re
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element | None, tag: str, /, **attributes: Any) -> Element:
    """A new element, without the attributes that are None."""
    texts = {name: _text(value) for name, value in attributes.items() if value is not None}
    return Element(tag, texts) if parent is None else SubElement(parent, tag, texts)


def add_list(parent: Element, tag: str, children: Sequence[Element]) -> None:
    """The schema forbids an empty list."""
    if children:
        add(parent, tag).extend(children)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return _NOT_IN_XML.sub(" ", str(value))


def file_content(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
