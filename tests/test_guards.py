"""The list of guards still fits the source. scripts/try-guards is what switches them off."""
import re
import tomllib

import pytest

from harness import ROOT


def is_test(name):
    file, _, function = name.partition("::")
    if file.startswith("tests/unit/"):
        return (ROOT / f"{file}.c").exists()
    wanted = re.escape(function.partition("[")[0]) + r"\(" if function else "test_"
    return (ROOT / file).exists() and re.search(f"def {wanted}", (ROOT / file).read_text())


@pytest.mark.parametrize("path", sorted((ROOT / "tests/guards").glob("*.toml")),
                         ids=lambda path: path.stem)
def test_each_guard_is_where_the_list_says(path):
    guards = tomllib.loads(path.read_text())["guard"]
    assert guards
    assert [guard["name"] for guard in guards
            if (ROOT / guard["file"]).read_text().count(guard["on"]) != 1] == []
    assert [guard["test"] for guard in guards if not is_test(guard["test"])] == []
