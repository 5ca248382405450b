"""The manual's links lead somewhere, its paths exist, and its sessions give the answers shown."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ("bnb", "compare", "instances", "milp")
TOPS = (*PACKAGES, "benchmarks", "docs", "tests")
READERS_OWN = {"mine.py"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", text(page))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.fixture(scope="module")
def tree():
    paths = (path for top in TOPS for path in (ROOT / top).rglob("*"))
    return [f"/{path.relative_to(ROOT).as_posix()}" for path in paths]


@each_page
def test_links_lead_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")([^)"]+)', re.sub(r"`[^`]*`", "", prose(page)))
    assert [link for link in links if "://" not in link and not leads_somewhere(page, link)] == []


@each_page
def test_source_paths_exist(page, tree):
    """A path is whole, or else the end of one, such as `fill.py` in a table about its folder."""
    missing = []
    for path in set(re.findall(r"`([\w./]+)`", prose(page))) - READERS_OWN:
        if path.startswith(tuple(f"{top}/" for top in TOPS)):
            if not (ROOT / path).exists():
                missing.append(path)
        elif path.endswith(".py") and not any(each.endswith(f"/{path}") for each in tree):
            missing.append(path)
    assert missing == []


def test_the_architecture_names_every_subpackage():
    found = (init.parent for top in PACKAGES for init in (ROOT / top).rglob("__init__.py"))
    names = [f"`{folder.relative_to(ROOT).as_posix()}/`" for folder in found]
    page = text(ROOT / "docs" / "architecture.md")
    assert names
    assert [name for name in names if name not in page] == []


@pytest.mark.parametrize("page", [p for p in PAGES if "\n>>> " in text(p)], ids=lambda p: p.name)
def test_sessions_give_the_answers_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)
