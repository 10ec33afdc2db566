"""Each recipe of the manual runs without a warning, and shows something in the metrics that it points to."""

import re
from pathlib import Path

import pytest
import yaml
from systems.process.networks import run

from dss.common.validation import validate
from dss.systems.process.model import Process
from dss.systems.process.parameters import Network

PAGE = Path(__file__).parents[3] / "docs" / "how-to" / "process-recipes.md"
RECIPES = dict(section.split("\n", 1) for section in PAGE.read_text("utf-8").split("\n## ")[1:])


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe(title):
    text, block = RECIPES[title].split("```yaml\n")
    written = yaml.safe_load(block.partition("```")[0])
    metrics, named = run(written), re.findall("`(.+?)`", text.partition("Look at")[2])
    assert not Process().warnings(validate(Network, written))
    assert named and all(metrics[name] > 0 for name in named)
    assert metrics == pytest.approx(run(written, engine="simpy"))
