"""The manual's commands and code run, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from packviz.cli import main
from packviz.solvers import registry

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def run_command(line):
    words = shlex.split(line, comments=True)
    if words[:1] not in (["packviz"], ["./run"]) or words[1:2] in ([], ["test"], ["lint"]):
        return
    assert words[1] != "fetch" or "--list" in words, "tests download nothing: fence this as console"
    if words[1] == "open" or "." in words[1] or words[1].startswith("--plugin"):
        # A window needs a process of its own, and would stay open without a screenshot to take.
        closing = [] if "--screenshot" in words else ["--screenshot", "window.png"]
        subprocess.run([sys.executable, "-m", "packviz", *words[1:], *closing], check=True, timeout=300)
        return
    with pytest.raises(SystemExit) as exited:
        main(words[1:])
    assert exited.value.code == 0, line


@each_page
def test_commands_and_code_run(page, tmp_path, monkeypatch):
    for folder in ("instances", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PACKVIZ_CONFIG", str(tmp_path / "settings"))
    monkeypatch.setattr(registry, "_added", {})
    names = {"__name__": "__main__"}
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_command(line)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", page.read_text(encoding="utf-8"))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_plugin_page_shows_the_shipped_example():
    code = BLOCK.search((ROOT / "docs/plugins.md").read_text(encoding="utf-8"))[2]
    assert (ROOT / "examples/shelves.py").read_text(encoding="utf-8").endswith(code)
