"""The manual's examples run, and its links and names lead somewhere."""

import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = {
    page.relative_to(ROOT).as_posix(): page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}


def blocks(name):
    return re.findall(
        r"^```(toml|csv|console|python)\n(.*?)^```", PAGES[name].read_text(encoding="utf-8"), re.S | re.M
    )


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name == "docs/design.md"))
        for name in PAGES
        if blocks(name)
    ],
)
def test_examples_run_and_print_what_is_shown(name, command):
    """A TOML or CSV example is added to the file named in its first line, for the commands after it."""
    for kind, text in blocks(name):
        if kind == "python":
            exec(text, {})
        elif kind == "console":
            for line, shown in re.findall(r"^\$ epure (.*)\n((?:[^$].*\n)*)", text, re.M):
                done = command(*shlex.split(line))
                assert (done.exit_code, "Warning" in done.stderr) == (0, False), (line, done.stderr)
                assert shown in ("", done.stdout)
        else:
            with Path(text.split()[1].rstrip(",")).open("a", encoding="utf-8") as file:
                file.write(text)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page = PAGES[name]
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_method_names_real_functions_and_shows_every_figure():
    text = PAGES["docs/method.md"].read_text(encoding="utf-8")
    names = re.findall(r"`([a-z_]+)\.(\w+)`", text)
    assert len(names) > 15
    modules = {
        path.stem: f"epure.method.{path.parent.name}.{path.stem}" for path in ROOT.glob("epure/method/*/*.py")
    }
    assert [name for module, name in names if not hasattr(import_module(modules[module]), name)] == []
    assert sorted(map(int, re.findall(r"figure-(\d+)\.svg", text))) == list(range(1, 19))
