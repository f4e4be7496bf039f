"""Fixtures of the tests that drive the built product. NRU_BUILD_DIR names the build."""
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("NRU_BUILD_DIR", SOURCE / "build")).resolve()

# For `from gnuradio import nru`, here and in the programs that tests start.
sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")


class Outcome:
    def __init__(self, process):
        self.status = process.returncode
        self.stdout = process.stdout.decode()
        self.stderr = process.stderr.decode()

    @property
    def lines(self):
        return [json.loads(line) for line in self.stdout.splitlines()]


@pytest.fixture
def source():
    return SOURCE


@pytest.fixture
def build():
    return BUILD


@pytest.fixture
def shared():
    """Outside data; the test is skipped where it is absent."""
    folder = SOURCE.parent / "shared"
    if not folder.is_dir():
        pytest.skip(f"{folder} is absent")
    return folder


@pytest.fixture
def nru(tmp_path):
    """Runs the program in the test's folder, and checks its exit status."""
    def run(*arguments, status=0, stdin=None):
        outcome = Outcome(subprocess.run([BUILD / "apps" / "nru", *map(str, arguments)],
                                         cwd=tmp_path, input=stdin, capture_output=True,
                                         timeout=600))
        assert outcome.status == status, outcome.stderr
        return outcome
    return run


@pytest.fixture
def write(tmp_path):
    """Writes text, or anything else as JSON, to a file in the test's folder."""
    def write_file(content, name="trial.yaml"):
        path = tmp_path / name
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path
    return write_file
