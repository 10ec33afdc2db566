"""Users' text made safe for Streamlit's labels, times, and errors put on the page."""

import re
import time

import streamlit as st

from dss.common.errors import InputError

# No more than has a meaning is escaped, since screen readers are given labels as they are written.
_PUNCTUATION = re.compile(r"[\\`*_\[\]<>#$~|&]|:(?=\S)|^[-+=]|(?<=\d)[.)](?= )")
# Streamlit turns these into emoji, arrows and links after escapes are gone, so an invisible joiner has to part them.
_REWRITTEN = re.compile(r"(?<=:)(?=[\w+/-]+:|//)|(?<=[<>~-])(?=[-=>]+(?: |$))|(?<=www)(?=\.)|(?<=@)")


def md(text: object) -> str:
    """Users' text, made safe for any Streamlit label or message, all of which are read as Markdown."""
    parted = _REWRITTEN.sub("\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", parted)


def when(seconds: float) -> str:
    """A moment as a local date and time."""
    return time.strftime("%d %b %Y, %H:%M", time.localtime(seconds))


def error(problem: InputError | str) -> None:
    """A red box. Its first letter is made a capital, unless it begins with a file's name."""
    message = str(problem)
    keep_case = isinstance(problem, InputError) and "." in problem.where.partition(",")[0]
    st.error(md(message if keep_case else message[:1].upper() + message[1:]), icon=":material/error:")
