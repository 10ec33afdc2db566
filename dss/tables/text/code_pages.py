"""Which legacy code page a file is in, judged by whether its words could be spelled so in some language.

Statistical detectors need paragraphs, and a table may have one accented name. They serve here only for the scripts
that have no short alphabet.
"""

import re
from itertools import islice
from typing import NamedTuple

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac-roman": "Macintosh",
    "cp850": "MS-DOS",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
}
_RARITY = {"cp1252": 0, "cp1250": 1, "cp1251": 1, "cp1253": 2, "cp1254": 2, "cp1257": 3, "mac-roman": 3, "cp850": 3}

_RARE = 3

_LATIN = {
    "French": "àâæçéèêëîïôœùûüÿ",
    "German": "äöüßé",
    "Spanish and Catalan": "áéíóúñüàèòïç",
    "Portuguese": "áâãàçéêíóôõúü",
    "Italian": "àèéìòù",
    "Nordic": "åæøäöé",
    "Icelandic": "áðéíóúýþæö",
    "Estonian": "äöõüšž",
    "Polish": "ąćęłńóśźż",
    "Czech and Slovak": "áäčďéěíĺľňóôŕřšťúůýž",
    "Hungarian": "áéíóöőúüű",
    "Romanian": "ăâîşţ",
    "Croatian": "čćđšž",
    "Turkish": "çğıöşüâî",
    "Lithuanian": "ąčęėįšųūž",
    "Latvian": "āčēģīķļņšūž",
}
_OTHER = {"Cyrillic": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўјљњћђџ", "Greek": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ"}
# The byte pairs of each script's everyday characters.
_EVERYDAY = {
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]|\xa8[\xa1-\xba]",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
}
_STRAY = re.compile(r"[A-Za-z][\u0590-\ud7ff][a-z]")
_ASCII = bytes(range(128))
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_PUNCTUATION = re.compile(r"[\xa0–—…·×]|(?<=[^\W\d])[’´](?=[a-zA-Zé])")
_BEFORE, _AFTER = "“„‘«»¿¡€£¥°±µ§•©", "”“’«»€£¥°²³ºª®™‰¢½¼¾"
# Letters that a language has, in places where it seldom puts them: the usual signs of a neighbouring code page.
_SELDOM = re.compile(r"[ðþý]|ñ(?![aeiouáéíóú])|õ(?!e)|[ìòù].|^è.|[^aeiouyw]æ$|ăo|ïo")


class Reading(NamedTuple):
    codec: str
    rarity: int
    words: tuple[str, ...]


def likely_readings(data: bytes) -> list[Reading]:
    """The different readings that spell `data` equally well, commonest code page first; none if all spell it badly."""
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(line[:20_000] for line in islice(lines, 2_000))[:500_000]
    words = list(dict.fromkeys(_WORD.findall(sample)))[:500]
    if not words or _partly_utf8(words):
        return []
    faults: dict[Reading, float] = {}
    for codec, rarity in _RARITY.items():
        try:
            reading = Reading(codec, rarity, tuple(word.decode(codec) for word in words))
        except UnicodeDecodeError:
            continue
        if all(reading.words != other.words for other in faults):
            faults[reading] = sum(map(_fault, reading.words))
    fewest = min(faults.values())
    if fewest > 0.4 * len(words):
        return _other_script(sample)
    best = [reading for reading, count in faults.items() if count == fewest]
    # A rare code page is no rival to a common one.
    return [reading for reading in best if reading.rarity < _RARE or best[0].rarity == _RARE]


def _partly_utf8(words: list[bytes]) -> bool:
    """Whether a UTF-8 file has had lines added in a code page, so that no one encoding reads it all."""
    return any(re.search(rb"[a-z]\xc3[\x9f-\xbf]|\xe2\x80[\x93-\xa6]|\xe2\x82\xac", word) for word in words)


def _fault(word: str) -> float:
    """0 for a word that some language could have, 1 for one that none could."""
    return max(_spelling_fault(part.lstrip(_BEFORE).rstrip(_AFTER), part) for part in _PUNCTUATION.split(word))


def _spelling_fault(letters: str, with_signs: str) -> float:
    if letters.isascii():
        # A sign beside a unit is usual (m³, °C, £m); beside a longer word it may be a misread letter (Bia³).
        return 0.3 if letters != with_signs and len(letters) > 2 and set(with_signs) & set("£¥³¼½¾±") else 0
    lower = letters.replace("İ", "I").lower()
    if not letters.isalpha() or not (letters.replace("ß", "").isupper() or letters[1:] == lower[1:]):
        return 1
    if set(with_signs) & set("£¥³¼½¾±"):
        return 1
    if any(set(lower) <= set(alphabet) for alphabet in _OTHER.values()):
        return 0 if len(letters) > 2 else 0.2
    accented = [letter for letter in lower if not letter.isascii()]
    if len(accented) == len(lower) > 2 or not any(set(accented) <= set(alphabet) for alphabet in _LATIN.values()):
        return 1
    return 0.3 if _SELDOM.search(lower) else 0


def _other_script(sample: bytes) -> list[Reading]:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[codec for codec in CODE_PAGES if codec not in _RARITY]).best()
    codecs = [codec for codec, everyday in _EVERYDAY.items() if not re.sub(everyday, b"", sample).strip(_ASCII)]
    strays = {}
    for codec in [best.encoding] if best and best.coherence > 0.1 else codecs:
        # Such scripts come in runs of letters; a lone one inside a Latin word is a misreading.
        text = sample.decode(codec, "replace")
        if "\ufffd" not in text and (word := re.search(r"[^\x00-\x7f]{2,30}", text)):
            strays[Reading(codec, 0, (word[0],))] = len(_STRAY.findall(text))
    return [reading for reading, count in strays.items() if count == min(strays.values())]
