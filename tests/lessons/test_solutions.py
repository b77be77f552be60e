"""Works through each lesson as a student who pastes in every folded solution."""

import ast
import re

from support.course import each_lesson, exported, read, tagged

from robustedu.exercises._frame import RIGHT, UNTOUCHED, Exercise


@each_lesson
def test_every_solution_passes_its_check(path, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    calls = []
    monkeypatch.setattr(Exercise, "__call__", lambda self, x: calls.append((self, self.verdict(x))))
    namespace = {"__name__": "__main__", "display": lambda *_: None}
    cells, waiting, solved = read(path).cells, None, []

    for cell in cells:
        calls.clear()
        if cell.cell_type == "code":
            assert waiting is None, f"no solution follows:\n{waiting}"
            exec(cell.source, namespace)
            if tagged(cell, "exercise"):
                assert [verdict for _, verdict in calls] == [UNTOUCHED], cell.source
                waiting = ast.unparse(ast.parse(cell.source).body[-1])
            else:
                assert not calls, f"this cell needs the tag 'exercise':\n{cell.source}"
        elif tagged(cell, "solution"):
            for code in re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL):
                exec(code, namespace)
            if waiting:
                exec(waiting, namespace)
                check, verdict = calls[-1]
                assert verdict.startswith(RIGHT), f"{waiting}: {verdict}"
                solved.append(check)
                waiting = None
    assert waiting is None, f"no solution follows:\n{waiting}"

    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    for topic in re.findall(r"from robustedu\.exercises import (\w+)", code):
        for name, check in exported(f"robustedu.exercises.{topic}").items():
            assert not isinstance(check, Exercise) or check in solved, f"{name} is never used"
