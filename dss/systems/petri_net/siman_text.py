"""SIMAN's spelling of names, random quantities and statements."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from dss.common.errors import InputError
from dss.sampling import Distribution
from dss.sampling.notation import arena_text, literal
from dss.systems.petri_net.pnml_xml import looks_like_xml

NOT_RUN = "Structurally checked only: these files have not been run in Arena."
_MARGIN = 14
_STATEMENT = re.compile(rb"^(\d+\$ +[A-Z]+ *[,:;]|[ \t]*(BEGIN|CREATE|PROJECT|REPLICATE) *[,;])", re.MULTILINE)


def refuse_siman(data: bytes) -> None:
    """Raise `InputError` if a file that was given as a net is a SIMAN model or experiment."""
    start = data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    if not looks_like_xml(data) and _STATEMENT.search(start):
        raise InputError(
            "it is a SIMAN file. Weighpoint writes that format but does not read it. Give the net as PNML or a study."
        )


def ascii_words(text: str) -> str:
    """Text without the marks that SIMAN reads as syntax."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join(re.sub(r"[^A-Za-z0-9_ ]", "_", letters).split())


def symbols(names: Iterable[str]) -> dict[str, str]:
    """A distinct SIMAN name for each name. SIMAN ignores letter case."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for name in dict.fromkeys(names):
        symbol = ascii_words(name)[:60].strip() or "_"
        while symbol.casefold() in taken:
            symbol += f"_{len(found)}"
        taken.add(symbol.casefold())
        found[name] = symbol
    return found


def sample(distribution: Distribution) -> str:
    """An expression that draws from `distribution`."""
    fields = dict(distribution)
    match distribution.family:
        case "normal":
            return f"MX(0,{arena_text(distribution)})"
        case "beta":
            low, width, a, b = map(literal, (fields["low"], fields["high"] - fields["low"], fields["a"], fields["b"]))
            return f"{low}+{width}*BETA({a},{b})"
        case "integer":
            return f"{fields['low']}+AINT(UNIF(0,{fields['high'] - fields['low'] + 1}))"
        case "empirical":
            values = fields["values"]
            pairs = (f"{literal(rank / len(values))},{literal(value)}" for rank, value in enumerate(values, 1))
            return f"DISC({','.join(pairs)})"
    return arena_text(distribution)


def statement(label: str | None, keyword: str, segments: Sequence[str]) -> str:
    """A block of the model or, if `label` is None, an element of the experiment: a segment to a line."""
    head = ("" if label is None else label.ljust(_MARGIN)) + keyword.ljust(_MARGIN)
    return head + f":\n{' ' * len(head)}".join(segments) + ";"


def comment(text: str) -> str:
    """A line that SIMAN ignores."""
    return f"; {text}"
