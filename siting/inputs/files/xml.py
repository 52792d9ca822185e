"""XML, parsed without document types, so that no entity is expanded or fetched."""

import re
from xml.etree import ElementTree

from siting import limits
from siting.errors import InputError
from siting.local_files import decode

_DECLARED = re.compile(rb"""<\?xml[^>]{0,80}encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)


def check_nodes(count: int, name: str) -> None:
    """Refuse a document that would take many times its size in memory."""
    if count > limits.MAX_NODES:
        raise InputError(
            f"{name} has {count:,} elements, and the limit for its format is {limits.MAX_NODES:,}.\n"
            "Clip it to the surroundings of the site, or save it as a GeoPackage."
        )


def parse_xml(data: bytes, name: str) -> ElementTree.Element:
    """The root element, with namespaces removed from all tags."""
    declared = _DECLARED.match(data)
    text = decode(data, name, declared[1].decode() if declared else None)
    if "<!DOCTYPE" in text:
        raise InputError(f"{name} declares an XML document type, which is not read. Remove <!DOCTYPE ...>.")
    check_nodes(text.count("<"), name)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{name} is not well-formed XML ({error}). Export it again.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
