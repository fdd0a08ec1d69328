"""What importing and running do to the user's machine, and what the machine can do to them."""

import os
import subprocess
import sys

import pytest

from tests import pen

NOT_INHERITED = (
    "ORT_DISABLE_TELEMETRY",
    "XDG_CACHE_HOME",
    "XDG_DATA_HOME",
    "XDG_CONFIG_HOME",
    "CI",
)


def run(*arguments, cwd=None, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=environment | variables, cwd=cwd, capture_output=True, text=True
    )


def test_the_command_and_its_workers_leave_the_home_folder_empty(tmp_path):
    (home := tmp_path / "home").mkdir()
    (words := tmp_path / "words.png").write_bytes(pen.encoded(pen.printed("Suppose that $x = 1$")))
    done = run("-m", "ocr2tex", "--example", words, "--jobs", 2, HOME=str(home))
    assert (done.returncode, done.stderr) == (0, "")
    assert "Suppose" in done.stdout
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("package", ["ocr2tex", "symbol_cnn", "seq2seq.runtime"])
def test_telemetry_is_off_before_onnxruntime_is_imported(package):
    script = f"""
import os, sys
class Watch:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"))
sys.meta_path.insert(0, Watch())
import {package}"""
    assert run("-c", script).stdout == "1\n"


def test_a_users_own_telemetry_setting_is_kept(monkeypatch):
    from symbol_cnn.networks.environment import disable_telemetry

    monkeypatch.setenv("ORT_DISABLE_TELEMETRY", "0")
    disable_telemetry()
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "0"


@pytest.mark.parametrize("name", ["seq2seq", "symbol_cnn"])
def test_a_file_that_hides_one_of_our_packages_is_named_and_not_run(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("print('ran')")
    done = run("-c", "import ocr2tex", cwd=tmp_path)
    assert f"{name}.py first. Rename that" in done.stderr
    assert done.stdout == ""
