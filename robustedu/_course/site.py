"""Write the course as a web site that needs no network."""

import hashlib
from importlib import metadata
from pathlib import Path

from robustedu._course import files, lessons, pages

# This distribution holds MathJax's files and nothing else; it does not bring Django with it.
_MATHJAX = "django-static-mathjax"
_SEAL = b"\n<!-- Written by robustedu export, which leaves it alone once it is edited. "


def write(folder: Path, *, solutions: bool = True) -> str:
    """Write the site, and return a report for the user.

    A page that is still as it was written is nobody's work, so it is brought up to date. That is
    how the index and the links between pages learn of a new lesson.
    """
    course = [
        pages.Page.of(lesson, lessons.read(lesson, solutions=solutions))
        for lesson in lessons.notebooks()
    ]
    mathjax = metadata.distribution(_MATHJAX)
    assets = f"mathjax-{mathjax.version}"
    site = pages.render(course, f"{assets}/tex-svg-full.js")
    added, updated, kept = [], [], []
    with files.writing_in(folder):
        (folder / assets).mkdir(exist_ok=True)
        for name in ("es5/tex-svg-full.js", "LICENSE"):
            source = Path(str(mathjax.locate_file(f"mathjax/static/mathjax/{name}")))
            files.create(folder / assets / source.name, source.read_bytes())
        for name, text in site.items():
            path, content = folder / name, _sealed(text.encode())
            if files.create(path, content):
                added.append(name)
            elif not _is_untouched(path):
                kept.append(name)
            elif path.read_bytes() != content:
                path.unlink()
                files.create(path, content)
                updated.append(name)

    lines = [f"Pages in {folder}: {len(added)} added, {len(updated)} brought up to date."]
    if kept:
        lines += [
            "Kept, but these differ from the package's (edited, or not written by this command):",
            *(f"  {name}" for name in kept),
            "For a fresh copy of a page, rename yours and run this command again.",
        ]
    return "\n".join([*lines, f"Open {folder / pages.INDEX} in a browser."])


def _sealed(page: bytes) -> bytes:
    return page + _SEAL + hashlib.sha256(page).hexdigest().encode() + b" -->\n"


def _is_untouched(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    content = path.read_bytes()
    return content == _sealed(content.rpartition(_SEAL)[0])
