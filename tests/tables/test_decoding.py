import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.tables.text.decoding import decode, decode_text

TEXT = "option,cost\nSão Luís,1\nŁódź,2\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_is_read_with_or_without_a_mark(mark, codec, end):
    assert decode((mark + TEXT.replace("\n", end)).encode(codec), "a.csv") == (TEXT, "")


def test_a_mark_outranks_the_chosen_encoding():
    assert decode_text(TEXT.encode("utf-32"), "a.csv", "cp1252") == TEXT


@pytest.mark.parametrize(
    ("names", "codec"),
    [
        ("São Luís", "cp1252"),
        ("Zürich Málaga Malmö Besançon Øresund", "cp1252"),
        ("Plan – “big” 5 €/m² at 20 °C, £3m", "cp1252"),
        ("Coût à l’unité", "cp1252"),
        ("Łódź", "cp1250"),
        ("Gdańsk", "cp1250"),
        ("Wrocław Białystok", "cp1250"),
        ("Dvořák Plzeň", "cp1250"),
        ("Győr", "cp1250"),
        ("Москва Казань", "cp1251"),
        ("Αθήνα Πάτρα", "cp1253"),
        ("İzmir Eskişehir Iğdır", "cp1254"),
        ("São Luís Zürich Málaga", "mac-roman"),
        ("Köln München Größe", "cp850"),
        ("東京 大阪 コスト", "cp932"),
        ("方案一 成本 运输", "gb18030"),
        ("方案一 成本 Müller", "gb18030"),
    ],
)
def test_a_code_page_is_recognised_from_a_few_names_and_stated(names, codec):
    text = f"option,cost\n{names},1\n"
    decoded = decode(text.encode(codec), "a.csv")
    assert decoded.text == text
    assert f"({codec})" in decoded.note


def test_a_rival_reading_is_shown_and_can_be_chosen():
    data = "option\nPlzeň\n".encode("cp1250")
    assert "If that should be 'Plzeň', set the encoding to cp1250" in decode(data, "a.csv").note
    assert decode(data, "a.csv", "Windows-1250") == ("option\nPlzeň\n", "")


def test_two_equally_likely_readings_are_put_to_the_user():
    with pytest.raises(InputError, match=r"a.csv, line 2: .* or '서울' \(cp949\)"):
        decode("option\n서울\n부산\n".encode("cp949"), "a.csv")


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("option\nSão\n".encode() + "Luís\n".encode("cp1252"), None, "line 3: this is not UTF-8"),
        ("a\nSão".encode("cp1252"), "utf-8", "line 2: this is not utf-8"),
        ("option".encode("utf-16")[:-1], None, "not utf-16"),
        (b"a", "klingon", "no encoding 'klingon'"),
        (b"a", "zip", "no encoding 'zip'"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00", None, "not a text file"),
    ],
)
def test_what_cannot_be_decoded_is_named(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode_text(data, "a.csv", encoding)


@given(st.binary(max_size=60))
def test_any_bytes_give_text_or_a_message(data):
    try:
        assert "\r" not in decode_text(data, "a.csv")
    except InputError as error:
        assert error.where.startswith("a.csv")


def test_decoding_imports_nothing_heavy():
    code = "import sys, dss.tables.text.decoding; sys.exit(bool({'pandas', 'charset_normalizer'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
