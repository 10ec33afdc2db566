"""The words by which headings and labels say what they hold, in the languages that tables commonly come in."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from dss.tables.numerals import numeral

Better = Literal["lower", "higher"]

_NUMBERED = r"(?: ?(?:name|names|id|no|nr|num|number|label|index|idx|code))?"
OPTION = re.compile(
    r"(?:options?|alternatives?|alt|polic(?:y|ies)|designs?|strateg(?:y|ies|ie)|variante?s?|config(?:uration)?s?|"
    r"candidates?|treatment|plan|alternativ[ae]n?s?|opcion|opcao|opzione|optie|alternatief|wariant|вариант|方案)"
    + _NUMBERED
)
SCENARIO = re.compile(
    r"(?:scenarios?|scen|szenario|escenario|cenario|scenariusz|сценарии|case|experiment|instance)" + _NUMBERED
)
NAME = re.compile(r"name|label|nom|nome|nombre|naam|bezeichnung")
FUTURE = re.compile(r"futures?|state of (?:the world|nature)|zukunft|futuro")
REPLICATION = re.compile(
    r"(?:(?:sim(?:ulation)?|model) ?)?(?:rep(?:l|lication|licate|etition|lica|licacion|licacao|likation|eat)?|run|"
    r"trial|iter(?:ation)?|lauf|durchlauf|wiederholung|corrida|rodada|essai)" + _NUMBERED
)
SEED = re.compile(r"(?:(?:random|rng) ?)?seed")
ROW_NUMBER = re.compile(r"|id|index|no|nr|num|number|row|obs(?:ervation)?|s no|sl no|uuid|file(?: ?name)?|level 0")
STEP = re.compile(r"steps?|ticks?|time ?step|t|(?:sim(?:ulation)? ?)?time(?: [a-z]{1,7})?|clock|zeit|temps|tiempo")
PERIOD = re.compile(r"period|hour|day|week|month|quarter|year|date|tag|woche|monat|jahr")
STATUS = re.compile(r"active|status|state|selected|checked|include|notes?|comments?|remarks?|description|host|user")
COUNT = re.compile(r"n|(?:(?:n|no|num|number)(?: of)? ?)?(?:runs|reps|replications|replicates|trials)|sample size")
CRITERION = re.compile(
    r"(?:criteri(?:on|a|o|os)|kriteri(?:um|en)|criteres?|metrics?|metrica|kpis?|kennzahl|statistics?|"
    r"performance measures?|outputs?|outcomes?|responses?|variables?)" + _NUMBERED
)
MAYBE_CRITERION = re.compile(
    r"(?:measures?|attributes?|indicators?|factors?|objectives?|key|stat|quantity|item)" + _NUMBERED
)
VALUE = re.compile(r"values?|val|results?|wert|valeur|valor|valore|waarde|score|level|amount")
WEIGHT = re.compile(
    r"(?:(?:criteri(?:on|a)|relative|swing) )?(?:weights?|weighting|importance|swings?|w|wt|gewicht(?:e|ung)?|poids|"
    r"ponderation|pesos?|pesi|waga|weging)(?: (?:w|of criteria|factor))?"
)
DIRECTION = re.compile(
    r"(?:(?:criteri(?:on|a)|optimi[sz]ation|preferred) )?(?:types?|directions?|objectives?|goals?|sense|impacts?|"
    r"better|preference|polarity|min max|max min|minmax|cost benefit|benefit cost|richtung|typ|ziel|sens|tipo|sentido)"
)
UNIT = re.compile(r"units?(?: of measure(?:ment)?)?|uom|einheit(?:en)?|unites?|unidad(?:es?)?|unita|eenheid")
TOTAL = re.compile(
    r"(?:(?:weighted|overall|final|grand|total|gewichtete) )+(?:totals?|sum|summe|scores?|average|mean|value)|"
    r"totals?|sum|summe|gesamt|totaal|overall|rank(?:ing)?|rang|nutzwert"
)
STATISTICS = {
    "mean": re.compile(r"mean|average|avg|mittelwert|moyenne|media|gemiddelde"),
    "sd": re.compile(r"sd|std|(?:st|std|standard) ?dev(?:iation)?|standardabweichung|ecart type"),
    "variance": re.compile(r"var|variance"),
    "se": re.compile(r"se|sem|(?:std|standard) ?err(?:or)?"),
    "ci95": re.compile(r"(?:95 )?(?:half ?width|hw|ci)(?: ?95)?"),
    "count": re.compile(r"count|size|len|n"),
    "other": re.compile(
        r"min(?:imum)?|max(?:imum)?|median|sum|(?:sub|grand )?totals?|summary|overall|[0-9]{1,2}|[pq][0-9]+"
    ),
}
MEASURES_OF_SPREAD = ("sd", "variance", "se", "ci95")

_DIRECTIONS: dict[Better, re.Pattern[str]] = {
    "lower": re.compile(
        r"min(?:imi[sz]e|imum|imieren|imiser|imizar)?|costs?|non ?beneficial|negative|down|kosten|cout|cust?o|coste|"
        r"(?:low(?:er)?|less|smaller)(?: (?:is|the) better)?"
    ),
    "higher": re.compile(
        r"max(?:imi[sz]e|imum|imieren|imiser|imizar)?|benefits?|beneficial|profit|positive|up|nutzen|benefic(?:e|io)|"
        r"(?:high(?:er)?|more|larger|bigger)(?: (?:is|the) better)?"
    ),
}
_SIGNS: dict[str, Better] = {
    "-": "lower",
    "−": "lower",
    "↓": "lower",
    "▼": "lower",
    "+": "higher",
    "↑": "higher",
    "▲": "higher",
}
_USUALLY: dict[Better, re.Pattern[str]] = {
    "lower": re.compile(
        r"\b(?:costs?|price|rent|capex|opex|investment|wait(?:s|ing)?|delays?|late(?:ness|ncy)?|tardiness|queue|wip|"
        r"makespan|backlog|risk|loss(?:es)?|lost|emissions?|co2|downtime|failures?|defects?|errors?|stockouts?|"
        r"(?:lead|cycle|flow|response|total|travel) time|time in system|kosten|wartezeit|cout|attente|cust?o|espera)\b"
    ),
    "higher": re.compile(
        r"\b(?:throughput|profit|revenue|npv|benefit|quality|served|delivered|cleared|completed|number out|on time|"
        r"service level|availability|reliability|yield|satisfaction|safety|durchsatz|gewinn)\b"
    ),
}
_REVERSING = re.compile(r"\b(?:savings?|saved|reduction|avoided|no|not|non|without|score|rating|under|within|free)\b")


def plain_words(heading: str) -> str:
    """A heading in lower case, without accents or punctuation, and with `RunNumber` and `run_number` as two words."""
    return _plain_words(heading[:200])


@lru_cache(maxsize=20_000)
def _plain_words(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold()))


def says(pattern: re.Pattern[str], heading: str) -> bool:
    """Whether the whole heading is one of the pattern's terms."""
    return bool(pattern.fullmatch(plain_words(heading)))


def names_options(heading: str) -> bool:
    """Whether a heading is a usual one for the column of options."""
    return says(OPTION, heading) or says(SCENARIO, heading) or says(NAME, heading)


def numbers_runs(heading: str) -> bool:
    """Whether a heading is a usual one for a run's number or seed."""
    return says(REPLICATION, heading) or says(SEED, heading)


def numbers_rows(heading: str) -> bool:
    """Whether a heading is a usual one for numbers that measure nothing."""
    return says(ROW_NUMBER, heading) or numbers_runs(heading)


def statistic_named(label: str) -> str | None:
    """The key in `STATISTICS` of the statistic that a label names."""
    return next((key for key, pattern in STATISTICS.items() if says(pattern, label)), None)


def stated_direction(cell: str) -> Better | None:
    """The direction that a cell such as "min", "benefit" or "-1" states."""
    if number := numeral(cell):
        return "higher" if 1 in number[:2] else "lower" if -1 in number[:2] else None
    return next((way for way, words in _DIRECTIONS.items() if says(words, cell)), _SIGNS.get(cell))


def usual_direction(metric: str) -> Better | None:
    """A guess from a metric's name: waits and costs are usually better lower, and throughput higher."""
    words = plain_words(metric)
    found = [way for way, pattern in _USUALLY.items() if pattern.search(words)]
    return found[0] if len(found) == 1 and not _REVERSING.search(words) else None


def is_measure(heading: str) -> bool:
    """Whether a heading names something that is measured, rather than chosen."""
    words = plain_words(heading)
    measured = re.search(r"\b(?:mean|avg|average|total|time|utili[sz]ation|util)\b", words)
    return bool(measured) or any(pattern.search(words) for pattern in _USUALLY.values())
