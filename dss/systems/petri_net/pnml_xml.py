"""XML from other tools, parsed safely and with the dialects' differences smoothed away."""

import codecs
import re
from xml.etree.ElementTree import Element, ParseError
from xml.parsers import expat

from defusedxml import DefusedXmlException, ElementTree

from dss.common import limits
from dss.common.errors import InputError

TOOL = "Weighpoint"
"""The name under which PNML's <toolspecific> holds what the standard has no label for."""

_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})["']""")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)


def parse_xml(data: bytes) -> Element:
    """The document's root, with every tag and attribute in lower case and without its namespace."""
    if len(data) > limits.NET_BYTES:
        raise InputError(f"it is larger than the limit of {limits.NET_BYTES // limits.MEGABYTE} MB for a net.")
    text = _decoded(data)
    if not text.strip():
        raise InputError("it is empty. Save the net again, as PNML or from PIPE.")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    try:
        root: Element = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise InputError("XML entities are refused, as they can hide other files. Remove the <!DOCTYPE>.") from None
    except ParseError as error:
        fault = f"line {error.position[0]}: {expat.ErrorString(error.code)}"
        raise InputError(f"it is not well-formed XML ({fault}). Save it again, as PNML or from PIPE.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].casefold()
        element.attrib = {name.rpartition("}")[2].casefold(): value for name, value in element.items()}
    return root


def looks_like_xml(data: bytes) -> bool:
    """Whether the first mark is <, in any encoding. YAML's merge key, <<, is not XML."""
    start = data[:1000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return start.startswith(b"<") and not start.startswith(b"<<")


def _decoded(data: bytes) -> str:
    """A byte-order mark outranks the declaration, which editors leave behind when they save in another encoding."""
    declared = _ENCODING.match(data)
    encoding = declared[1].decode() if declared else "utf-8"
    if encoding.casefold().startswith(("utf-16", "utf-32")):
        encoding = "utf-8"  # The declaration was just read a byte to a letter, so it is out of date.
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    try:
        text = data.decode(encoding)
        text.encode()
    except LookupError:
        raise InputError(f"its encoding '{encoding}' is unknown. Save it as UTF-8.") from None
    except UnicodeError:
        raise InputError(f"it is not {encoding.upper()} text, as XML needs it to be. Save it as UTF-8.") from None
    return text


def text_of(element: Element, tag: str) -> str:
    """A label's text: in <text> for PNML, in <value> or an attribute for PIPE, or bare. Empty if there is none."""
    label = element.find(tag)
    if label is None:
        return ""
    tokens = [each.findtext("value") for each in label.findall("token")]
    texts = (label.findtext("text"), label.findtext("value"), label.get("value"), label.text, *tokens)
    found = next((text.strip() for text in texts if text and text.strip()), "")
    others = [child.tag for child in label if child.tag not in ("text", "value", "graphics", "toolspecific")]
    if tag != "name" and (len(tokens) > 1 or (others and not found)):
        raise InputError(f"its <{tag}> is written with <{others[0][:60]}>, which is not supported. Write it as <text>.")
    return found
