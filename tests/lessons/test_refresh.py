import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from support.course import ROOT, read


def refresh(path):
    command = [sys.executable, ROOT / "tools" / "refresh.py", path]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def lesson(folder, code):
    path = folder / "lesson.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(code, metadata={"tags": ["kept"]})]), path)
    return path


def test_stores_the_picture_without_the_widget_and_is_repeatable(tmp_path):
    path = lesson(tmp_path, "from robustedu.explorers.start_here import Doubt\nDoubt()")
    assert refresh(path).returncode == 0
    first = path.read_bytes()
    cell = read(path).cells[0]
    assert set(cell.outputs[0].data) == {"image/png", "text/plain"}
    assert cell.metadata == {"tags": ["kept"]}
    assert refresh(path).returncode == 0
    assert path.read_bytes() == first


def test_a_lesson_that_fails_or_warns_is_left_alone(tmp_path):
    for code in ("raise ValueError('careful')", "import warnings; warnings.warn('careful')"):
        path = lesson(tmp_path, code)
        before = path.read_bytes()
        result = refresh(path)
        assert result.returncode == 1
        assert "careful" in result.stderr
        assert path.read_bytes() == before
