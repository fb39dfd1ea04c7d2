"""Runs the ```console blocks of the docs: in order, in one empty folder for each page.

A line that starts with "$ " is a command, which goes on in lines that start with "> ". The lines
after it are its output, in which "..." stands for anything. "# status N" ends a command that fails.
"""
import re
import subprocess

import pytest

from harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, output = re.match(r"(.*\n(?:>(?: .*)?\n)*)((?:.*\n)*)", example).groups()
            status = re.search(r"# status (\d+)$", command, re.M)
            yield re.sub(r"^> ?", "", command, flags=re.M), output, int(status[1]) if status else 0


def matches(expected, output):
    """Blanks and line breaks do not count, so that a page may wrap a long line."""
    parts = [" ".join(part.split()) for part in expected.split("...")]
    return re.fullmatch(".*?".join(map(re.escape, parts)), " ".join(output.split())) is not None


def test_matching_can_fail():
    assert matches("a ...\nd\n", "a b\nc\nd\n")
    assert not matches("a ...\nd\n", "a b\nc\n")
    assert not matches("", "a\n")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))],
                         ids=lambda page: page.name)
def test_examples(page):
    for command, expected, status in examples(page):
        done = subprocess.run(["bash", "-c", command], stdin=subprocess.DEVNULL, timeout=300,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                              start_new_session=True)
        assert done.returncode == status, f"$ {command}{done.stdout}"
        assert matches(expected, done.stdout), f"$ {command}{done.stdout}\nExpected:\n{expected}"


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("program", ["ecu", "adl"])
def test_every_command_is_in_the_list(program, request):
    listing = request.getfixturevalue(program).json("help")
    page = (ROOT / "docs/commands.md").read_text()
    names = [command["name"] for command in listing["commands"]]
    assert len(names) > 10
    assert [name for name in names if f"`{program} {name}" not in page] == []
