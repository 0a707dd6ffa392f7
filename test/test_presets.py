"""Each preset is complete in itself, for `--params-file`. What it repeats must therefore agree."""

from pathlib import Path

import pytest
import yaml

PRESETS = {
    path.stem: {node: its["ros__parameters"] for node, its in yaml.safe_load(path.read_text()).items()}
    for path in sorted((Path(__file__).parents[1] / "config/bases").glob("*.yaml"))
}


def test_the_other_nodes_are_told_what_the_controller_is():
    others = [(name, node) for name, nodes in PRESETS.items() for node in nodes if node != "/**/controller"]
    assert others
    for name, node in others:
        assert PRESETS[name][node].items() <= PRESETS[name]["/**/controller"].items(), (name, node)


@pytest.mark.parametrize(
    "family",
    [("create3", "create3_sim", "turtlebot4", "turtlebot4_humble"), ("turtlebot3", "turtlebot3_humble")],
)
def test_presets_of_one_base_give_it_the_same_limits(family):
    limits = [
        {key: value for key, value in PRESETS[name]["/**/controller"].items() if key.startswith("base_max_")}
        for name in family
    ]
    assert limits[0]
    assert limits == [limits[0]] * len(family)
