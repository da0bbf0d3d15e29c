"""The examples in the README and the docs run, and print what the pages show."""

import re
from pathlib import Path

import pytest

from tests.project.pages import PAGES, ROOT, matches, mismatches, stale_pictures

EXTRAS = ("qiskit", "cirq", "qualtran", "matplotlib")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@every_page
def test_examples(page: Path, tmp_path: Path) -> None:
    text = page.read_text(encoding="utf-8").replace("--plot", "import matplotlib")
    for extra in EXTRAS:
        if re.search(rf"(import |from |to_){extra}", text):
            pytest.importorskip(extra)
    stale = [
        f"{m.example}\n--- the page shows\n{m.shown}--- it prints\n{m.printed}"
        for m in mismatches(page, tmp_path)
    ]
    stale += [f"{picture} is not what the page draws" for picture in stale_pictures(tmp_path)]
    if stale:
        advice = f"to refresh: python -m tests.project.pages {page.relative_to(ROOT)}"
        pytest.fail("\n".join([*stale, advice]), pytrace=False)


@every_page
def test_links_lead_somewhere(page: Path) -> None:
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        titles = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8")) if anchor else [""]
        assert anchor in [re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles], path


def test_the_readme_lists_every_page() -> None:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [p.name for p in ROOT.glob("docs/*.md") if f"(docs/{p.name})" not in readme] == []


def test_a_stale_or_failing_example_is_noticed(tmp_path: Path) -> None:
    page = tmp_path / "page.md"
    page.write_text(
        "```console\n$ echo one\none\n$ echo two\nthree\n$ verify nonsense\n```\n"
        "```python\nprint(4)\n```\n```text\n5\n```\n"
    )
    found = [mismatch.example for mismatch in mismatches(page, tmp_path)]
    assert found == ["echo two", "verify nonsense", "print(4)\n"]
    assert matches("a\n...\ntime 0.1 s", "a\nb\nc\ntime 2.53 s")
    assert not matches("a\n...\nd", "a\nb\nc")
