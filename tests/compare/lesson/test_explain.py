"""`reactorbench explain`, in the terminal and in a browser."""

from pathlib import Path

import pytest

from compare.lesson.outline import PARTS
from instances import Instance, Job, write
from tests.browser import NARROW, WIDE, browser, opened  # noqa: F401
from tests.cases import make
from tests.compare.awkward_names import NAMES
from tests.compare.support import PAIR, invoke


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_sample_in_the_terminal_and_on_the_page(browser):  # noqa: F811
    result = invoke("explain", "sample", "--time-limit", 600)
    assert result.exit_code == 0
    for text in "7942, proved by bnb", "8301", "5549", "6249", "5431", "node 32", ", pruned":
        assert text in result.stdout
    for width in WIDE, NARROW:
        with opened(browser, Path("lesson.html"), width) as page:
            assert page.locator("section").count() == len(PARTS)
            assert page.locator("#model .formula").count() == 1 + 8
            assert page.locator("#model mfrac").first.bounding_box()["height"] > 25
            assert "\\" not in "".join(page.locator("math").all_text_contents())
            assert page.locator(".tree img").count() == 3
            if width == WIDE:
                _assert_the_formulas_need_no_installed_font(page)


def _assert_the_formulas_need_no_installed_font(page):
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    one_of_each = """all => [...new Map(all.map(x => [x.outerHTML, x])).values()]
        .forEach(x => x.classList.add('asked'))"""
    page.locator("math :is(mi, mo, mn, mtext)").evaluate_all(one_of_each)
    total = page.locator("#model munder > mo").first.bounding_box()["height"]
    inline = page.locator("#model mfrac msub > mo").first.bounding_box()["height"]
    assert total > 1.25 * inline  # the two sums of (4)

    send = page.context.new_cdp_session(page).send
    send("DOM.enable"), send("CSS.enable")
    root = send("DOM.getDocument")["root"]["nodeId"]
    symbols = send("DOM.querySelectorAll", {"nodeId": root, "selector": ".asked"})["nodeIds"]
    used = [f for x in symbols for f in send("CSS.getPlatformFontsForNode", {"nodeId": x})["fonts"]]
    assert len(used) > 50
    assert [font["familyName"] for font in used if not font["isCustomFont"]] == []


def test_names_stay_text(browser, monkeypatch):  # noqa: F811
    monkeypatch.setenv("COLUMNS", "100")
    names = [NAMES[0], NAMES[3], NAMES[5]]
    jobs = [Job(name, k, 70, names[k % 2]) for k, name in enumerate(names)]
    write(Instance(jobs, name=NAMES[0]), "odd.json")
    result = invoke("explain", "odd.json", "--parts", "problem,relaxations,big-m,bounds,tree")
    assert result.exit_code == 0
    assert all(name in result.stdout for name in names)
    with opened(browser, Path("lesson.html"), NARROW) as page:
        assert all(name in page.inner_text("main") for name in names)
        assert page.locator("img[src=x]").count() == 0


def test_one_job():
    write(make((5, 30, 1)), "one.json")
    result = invoke("explain", "one.json", "--out", "one.html")
    assert result.exit_code == 0
    assert "The optimum is 300" in Path("one.html").read_text(encoding="utf-8")


def test_the_default_page_replaces_only_a_lesson():
    arguments = "explain", "sample", "--parts", "bounds"
    invoke(*arguments)
    assert "No page" not in invoke(*arguments).stderr
    Path("lesson.html").write_text("my notes")
    result = invoke(*arguments)
    assert (result.exit_code, Path("lesson.html").read_text()) == (0, "my notes")
    assert "5504" in result.stdout
    assert "--out" in result.stderr


def test_help_lists_every_part():
    assert ",".join(PARTS) in "".join(invoke("explain", "--help").stdout.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--parts", "tre"], "did you mean tree?"),
        (["--out", "lesson.pdf"], ".html"),
        (["--out", "nowhere/lesson.html"], "no folder"),
        (["--solver", "bnb-fdlb"], "cannot prove"),
        (["--solver", "gurobi"], "unknown solver"),
        (["--time-limit", "-1"], "time"),
        (["--nodes", "0"], "--nodes"),
    ],
)
def test_bad_options_are_refused_before_the_lesson(arguments, cause):
    result = invoke("explain", "sample", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(("volume", "cause"), [(10, "calls 300 optimal"), (9, "add up to 9")])
def test_no_lesson_is_built_on_a_false_answer(volume, cause):
    Path("liar.py").write_text(
        "from instances import *\n"
        "def solve(instance, control):\n"
        f"    batches = [Batch(10 * k, '1', [Portion(str(k + 1), {volume})]) for k in (0, 1)]\n"
        "    schedule = Schedule(batches)\n"
        "    return Claim(status=Status.OPTIMAL, schedule=schedule, objective=300, bound=300)\n"
    )
    write(PAIR, "pair.json")
    result = invoke("explain", "pair.json", "--solver", "liar.py:solve", "--parts", "fill-rule")
    assert result.exit_code == 1
    assert cause in result.stderr
    assert not Path("lesson.html").exists()
