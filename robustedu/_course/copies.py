"""A student's own copy of the lessons: add what is missing, and say what differs."""

import json
from pathlib import Path
from typing import Any

import nbformat

from robustedu._course import files, lessons

DEFAULT_FOLDER = "robustedu-lessons"


def write(folder: Path, *, solutions: bool = True) -> str:
    """Copy the lessons that `folder` lacks, and return a report for the user."""
    course = lessons.notebooks()
    added, differing, solved, unsolved = [], [], [], []
    with files.writing_in(folder):
        for lesson in course:
            full, homework = lessons.read(lesson), lessons.read(lesson, solutions=False)
            content = (
                lesson.read_bytes() if solutions else f"{nbformat.writes(homework)}\n".encode()
            )
            if files.create(folder / lesson.name, content):
                added.append(lesson.name)
                continue
            theirs = _text_of_file(folder / lesson.name)
            if theirs == _text(full if solutions else homework):
                continue
            if theirs == _text(full):
                solved.append(lesson.name)
            elif theirs == _text(homework):
                unsolved.append(lesson.name)
            else:
                differing.append(lesson.name)

    lines = [f"Lessons in {folder}: {len(added)} added, {len(course) - len(added)} already there."]
    for heading, names in [
        ("Added:", added if len(added) < len(course) else []),
        ("Kept, but these differ from the package's (edited, or from another version):", differing),
        ("Kept, but these differ because they still have their solutions:", solved),
        ("Kept, but these differ because they have no solutions:", unsolved),
    ]:
        if names:
            lines += [heading, *(f"  {name}" for name in names)]
    if differing or solved or unsolved:
        option = "" if solutions else " --no-solutions"
        lines += [
            "For a fresh copy of a lesson, rename yours and run this command again.",
            f"For fresh copies of all of them: robustedu export ANOTHER_FOLDER{option}",
        ]
    return "\n".join(lines)


def _text(notebook: Any) -> list[tuple[str, str]]:
    """What was typed. Running a lesson changes outputs and metadata, and can add an empty cell."""
    cells = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in notebook["cells"]]
    return [(kind, source) for kind, source in cells if source]


def _text_of_file(path: Path) -> list[tuple[str, str]] | None:
    """None if the file cannot be read as a notebook."""
    try:
        return _text(json.loads(path.read_bytes()))
    except (OSError, ValueError, KeyError, TypeError):
        return None
