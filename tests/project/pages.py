"""Running the examples of a Markdown page, in order, in a scratch folder with `examples/` in it.

- A `python` block is executed. A `text` block straight after it is what it must print.
- In a `console` block, each `$ verify ...` line (or cat, cp, echo, head, printf, sed) is run in a
  shell. It must print the lines below it, where `...` stands for any lines and times may differ.
  With no lines below it, it must exit 0.
- `<!-- file: NAME -->` before a block writes it to that file. `<!-- not run -->` skips it,
  and `<!-- needs LIBRARY -->` does so where that is not installed.

`python -m tests.project.pages PAGE...` rewrites the outputs and pictures that no longer match.
"""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from tests.places import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*.md"))]

_BLOCK = re.compile(r"(?ms)^(?:<!-- (?P<mark>[^\n]*?) -->\n+)?```(?P<kind>\w*)\n(?P<body>.*?)^```$")
_COMMAND = re.compile(r"(?m)^\$ (?P<line>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)")
_PRINTED = re.compile(r"(?ms)\s*```text\n(?P<shown>.*?)^```$")
_PROGRAMS = ("verify", "cat", "cp", "echo", "head", "printf", "sed")
_VARYING = re.compile(r'\d+\.\d+(?= s\b)|(?<="seconds": )[\d.]+|^-{3,}[- ]*$')


@frozen
class Mismatch:
    example: str
    shown: str
    printed: str
    start: int
    """Where the shown output lies in the page."""


def mismatches(page: Path, scratch: Path) -> Iterator[Mismatch]:
    text = page.read_text(encoding="utf-8")
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", scratch / "examples")
    namespace: dict[str, object] = {"__name__": "example"}
    for block in _BLOCK.finditer(text):
        mark, body = block["mark"] or "", block["body"]
        if mark.startswith("file: "):
            path = scratch / mark.removeprefix("file: ")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body, encoding="utf-8")
        elif mark == "not run" or (mark.startswith("needs ") and not find_spec(mark[6:])):
            continue
        elif block["kind"] == "python":
            padding = "\n" * text.count("\n", 0, block.start("body"))
            with chdir(scratch), redirect_stdout(io.StringIO()) as out:
                exec(compile(padding + body, str(page), "exec"), namespace)
            after = _PRINTED.match(text, block.end())
            if after and not matches(after["shown"], out.getvalue()):
                yield Mismatch(body, after["shown"], out.getvalue(), after.start("shown"))
        elif block["kind"] == "console":
            for command in _COMMAND.finditer(text, *block.span("body")):
                if command["line"].split()[0] in _PROGRAMS:
                    yield from _run(command, scratch)


def stale_pictures(scratch: Path) -> list[Path]:
    """Those in `docs/img` that differ from a file of the same name that the examples wrote."""
    drawn = [path for path in ROOT.glob("docs/img/*") if (scratch / path.name).exists()]
    return [path for path in drawn if path.read_bytes() != (scratch / path.name).read_bytes()]


def matches(shown: str, printed: str) -> bool:
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in _settled(shown)
    )
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in _settled(printed))))


def _settled(output: str) -> list[str]:
    lines = (" ".join(_VARYING.sub("#", line).split()) for line in output.splitlines())
    return [line for line in lines if line]


def _run(command: re.Match[str], scratch: Path) -> Iterator[Mismatch]:
    script = f'verify() {{ {shlex.quote(sys.executable)} -m verify "$@"; }}\n{command["line"]}'
    done = subprocess.run(
        ["bash", "-c", script],
        cwd=scratch,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    shown = command["shown"]
    fine = matches(shown, done.stdout) if shown.strip() else done.returncode == 0
    if not fine or "Traceback" in done.stdout:
        yield Mismatch(command["line"], shown, done.stdout, command.start("shown"))


def _rewrite(page: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        found = list(mismatches(page, Path(scratch)))
        for picture in stale_pictures(Path(scratch)):
            print(f"{page}: redrew {shutil.copy(Path(scratch, picture.name), picture)}")
    text = page.read_text(encoding="utf-8")
    for stale in reversed(found):
        *head, last = stale.shown.splitlines() or [""]
        printed, example = stale.printed, stale.example.splitlines()[0]
        if "..." in head or "Traceback" in printed:
            print(f"{page}: fix by hand: {example}\n{printed}")
            continue
        if last == "...":
            printed = "".join(printed.splitlines(keepends=True)[: len(head)]) + "...\n"
        print(f"{page}: rewrote the output of: {example}")
        text = text[: stale.start] + printed + text[stale.start + len(stale.shown) :]
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        _rewrite(Path(argument))
