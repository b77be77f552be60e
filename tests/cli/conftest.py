import pytest
from support.commands import made_up_course

from robustedu.cli import main


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return made_up_course(tmp_path / "package", monkeypatch)


@pytest.fixture
def export(course, capsys):
    """Runs `robustedu export out OPTIONS`, and gives what it printed."""

    def run(*options):
        assert main(["export", "out", *options]) == 0
        return capsys.readouterr().out

    return run


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
