"""The examples, and the Python in the README and the manual, run and print what they say."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

PRINTED = {
    "contacts.py": [
        "optimal: cost 4, leaving ['optical']",
        "satellite -> Svalbard -> archive",
        "optical costs 9",
    ],
    "factory.py": [
        "optimal: cost 250, turning down ['Rail Depot']",
        "mix Møller Marine",
        "down until 11:00: cost",
    ],
    "zones.py": ["least_cost=5", "optimal: cost 5"],
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples/python").glob("*.py")), ids=lambda path: path.name)
def test_an_example(path, capsys):
    runpy.run_path(str(path), run_name="__main__")
    printed = capsys.readouterr().out
    for text in PRINTED[path.name]:
        assert text in printed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_each_print_on_a_page_gives_its_comment(page, capsys):
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))
    exec(code, {})
    stated = re.findall(r"print\(.*\)  # (.*)", code)
    assert stated and capsys.readouterr().out.splitlines() == stated
