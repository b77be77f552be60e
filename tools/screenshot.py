"""Run a copy of a lesson in real JupyterLab, and photograph the whole page.

    python tools/screenshot.py NOTEBOOK OUTDIR [--dark]

Folded solutions are opened. The page is written as OUTDIR/NAME-01.png, NAME-02.png and so on,
cut between cells or paragraphs. Error outputs and broken mathematics are listed, and make the
exit status 1.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.browser import Notebook, chromium, serve

WIDTH, HEIGHT = 1150, 1600
SCROLLER = ".jp-Notebook .jp-WindowedPanel-outer"

# Where a slice may end: under a cell, a cell's input or output, or a block of its text.
_BREAKS = """(scroller) => {
  const origin = scroller.getBoundingClientRect().top - scroller.scrollTop;
  const blocks = ".jp-Cell, .jp-Cell-inputWrapper, .jp-OutputArea-child, "
    + ".jp-RenderedMarkdown > :not(h1, h2, h3, h4), .jp-RenderedMarkdown details > *";
  return [...scroller.querySelectorAll(blocks)]
    .map(block => Math.ceil(block.getBoundingClientRect().bottom - origin));
}"""


def slices(breaks: list[int], height: int) -> Iterator[tuple[int, int]]:
    """Ranges of at most `height` pixels that cover the page, ending at a break if possible."""
    top = 0
    while top < max(breaks):
        bottom = max((b for b in breaks if top < b <= top + height), default=top + height)
        yield top, bottom
        top = bottom


def photograph(notebook: Notebook, folder: Path, stem: str) -> list[Path]:
    """Write the page as numbered slices, in place of any earlier ones."""
    for old in folder.glob(f"{stem}-[0-9][0-9].png"):
        old.unlink()
    scroller = notebook.page.locator(SCROLLER)
    box = scroller.bounding_box()
    files = []
    for number, (top, bottom) in enumerate(
        slices(scroller.evaluate(_BREAKS), int(box["height"])), start=1
    ):
        scrolled = scroller.evaluate("(s, top) => { s.scrollTop = top; return s.scrollTop }", top)
        clip = box | {"y": box["y"] + top - scrolled, "height": bottom - top}
        files.append(folder / f"{stem}-{number:02}.png")
        notebook.page.screenshot(path=files[-1], clip=clip)
    return files


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebook", type=Path)
    parser.add_argument("outdir", type=Path)
    parser.add_argument("--dark", action="store_true", help="use JupyterLab's dark theme")
    arguments = parser.parse_args()
    if not arguments.notebook.is_file():
        parser.error(f"{arguments.notebook} is not a file")
    arguments.outdir.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as scratch:
        lessons = Path(scratch, "lessons")
        lessons.mkdir()
        shutil.copy(arguments.notebook, lessons)
        with serve(lessons, scratch, dark=arguments.dark) as server, chromium() as browser:
            notebook = server.open(browser, arguments.notebook.name, width=WIDTH, height=HEIGHT)
            notebook.page.evaluate("window.jupyterapp.shell.collapseLeft()")
            notebook.run_all()
            solutions = notebook.unfold()
            faults = notebook.faults()
            sliders = len(notebook.sliders())
            stem = arguments.notebook.stem + ("-dark" if arguments.dark else "")
            files = photograph(notebook, arguments.outdir, stem)

    print(*files, sep="\n")
    print(f"{solutions} folded blocks opened, {sliders} sliders, {len(faults)} faults")
    for fault in faults:
        print(f"  {fault}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
