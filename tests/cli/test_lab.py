"""What `robustedu lab` hands to JupyterLab. tests/install runs the real thing."""

import json
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyterlab.labapp import LabApp
from support.commands import FIRST, SECOND

from robustedu._course.lab import THREAD_VARIABLES
from robustedu.cli import main

START = f"--LabApp.default_url=/lab/tree/{FIRST}"


@pytest.fixture
def lab(course, monkeypatch):
    """Runs `robustedu lab WORDS` as an ordinary user, up to where the server would start."""
    seen = SimpleNamespace()

    def launch(options):
        seen.options = options
        seen.python = KernelSpecManager().get_kernel_spec("python3").argv[0]

    monkeypatch.setattr(LabApp, "launch_instance", launch)
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    kept = {name: value for name, value in os.environ.items() if name not in THREAD_VARIABLES}
    monkeypatch.setattr(os, "environ", kept)

    def run(*words):
        assert main(["lab", *words]) == 0
        return seen

    return run


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ("", "robustedu-lessons", ""),
        ("mine", "mine", ""),
        ("--port 8899", "robustedu-lessons", "--port 8899"),
        ("--port=8899", "robustedu-lessons", "--port=8899"),
        ("mine --port 8899", "mine", "--port 8899"),
        ("--port 8899 mine", "mine", "--port 8899"),
        ("--port 8899 8899 -y", "8899", "--port 8899 -y"),
        ("--no-browser mine --port 8899", "mine", "--no-browser --port 8899"),
        ("--IdentityProvider.token abc", "robustedu-lessons", "--IdentityProvider.token abc"),
        ("--ServerApp.port_retries 0 a/b", "a/b", "--ServerApp.port_retries 0"),
        ("workspace", "workspace", ""),  # also the name of one of JupyterLab's subcommands
    ],
)
def test_the_folder_is_told_from_an_options_value(lab, tmp_path, words, folder, passed):
    options = lab(*words.split()).options
    assert options == [f"--ServerApp.root_dir={tmp_path / folder}", START, *passed.split()]
    assert sorted(path.name for path in Path(folder).iterdir()) == [FIRST, SECOND]
    assert {path.name for path in tmp_path.iterdir()} == {"package", Path(folder).parts[0]}


@pytest.mark.parametrize("option", ["--notebook-dir", "--ServerApp.root_dir"])
def test_jupyters_own_way_to_name_the_folder_works_too(lab, option):
    assert lab(option, "mine").options == [START, option, "mine"]
    assert Path("mine", FIRST).is_file()


def test_inside_a_folder_of_lessons_no_second_one_is_made(lab, tmp_path, monkeypatch):
    lab("mine")
    monkeypatch.chdir("mine")
    assert f"--ServerApp.root_dir={tmp_path / 'mine'}" in lab().options
    assert not Path("robustedu-lessons").exists()


def test_the_users_start_page_wins(lab):
    assert START not in lab("--LabApp.default_url=/lab").options


def test_root_is_let_in(lab, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert lab().options.count("--allow-root") == 1
    assert lab("--allow-root").options.count("--allow-root") == 1


def test_a_students_work_is_kept_and_named(lab, capsys):
    Path("mine").mkdir()
    Path("mine", SECOND).write_bytes(b"my work")
    lab("mine")
    assert Path("mine", SECOND).read_bytes() == b"my work"
    assert SECOND in capsys.readouterr().out.partition("differ")[2]


@pytest.mark.parametrize("words", ["my lessons", "a --port 1 b", "a --notebook-dir=b"])
def test_two_folders_are_refused_before_anything_is_written(course, capsys, words):
    assert main(["lab", *words.split()]) == 2
    assert "Name one folder" in capsys.readouterr().err
    assert list(Path.cwd().iterdir()) == [course]


def test_asking_for_help_writes_nothing(lab, course, capsys):
    assert lab("--help-all").options == ["--help-all"]
    with pytest.raises(SystemExit, match="0"):
        main(["lab", "--port", "1", "--help"])
    assert "robustedu lab [DIR]" in capsys.readouterr().out
    assert list(Path.cwd().iterdir()) == [course]


def test_the_kernel_is_this_python_even_if_the_user_has_another(lab, tmp_path):
    spec = tmp_path / "other" / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["other-python"], "display_name": "x"}), encoding="utf-8")
    os.environ["JUPYTER_PATH"] = str(tmp_path / "other")
    assert KernelSpecManager().get_kernel_spec("python3").argv == ["other-python"]
    assert lab().python == sys.executable


def test_kernels_get_one_thread(lab):
    lab()
    assert {os.environ[name] for name in THREAD_VARIABLES} == {"1"}


def test_the_users_choice_of_threads_stands(lab):
    os.environ["OMP_NUM_THREADS"] = "4"
    lab()
    assert os.environ["OMP_NUM_THREADS"] == "4" and "OPENBLAS_NUM_THREADS" not in os.environ
