"""Each script that the manual claims for the PDF is drawn by Poppler and read back."""

import os
import shutil
import subprocess

import pytest
from making import ranked, table_study

import dss

CLAIMED = [
    "Łódź Ångström",
    "Phương án mới",
    "Επιλογή",
    "Вариант ґї",
    "增产方案",
    "增產方案與說",
    "ひらがな働き込",
    "증산방안",
]
WARNING = "are given as codes"


def read_back(names, folder):
    if not shutil.which("pdftotext"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install Poppler and its character maps")
    study = table_study([[name, float(level)] for level, name in enumerate(names)], [{"name": "Gain"}])
    dss.report(ranked(study), file := folder / "report.pdf")
    drawn = subprocess.run(["pdftoppm", "-r", "20", file, folder / "page"], capture_output=True, check=True)
    assert b"Unknown CMap" not in drawn.stderr and b"wrong" not in drawn.stderr
    return subprocess.run(["pdftotext", "-enc", "UTF-8", file, "-"], capture_output=True, check=True).stdout.decode()


def test_every_claimed_script_keeps_every_letter(tmp_path):
    text = "".join(read_back(CLAIMED, tmp_path).split())
    assert [name for name in CLAIMED if name.replace(" ", "") not in text] == []
    assert "[U+" not in text


@pytest.mark.parametrize("letter", ["א", "ก", "똠", "𠮷"])
def test_a_letter_that_cannot_be_drawn_is_shown_as_its_code_with_a_warning(letter, tmp_path):
    text = " ".join(read_back([f"Plan {letter}", "Other"], tmp_path).split())
    assert f"[U+{ord(letter):04X}]" in text and WARNING in text
