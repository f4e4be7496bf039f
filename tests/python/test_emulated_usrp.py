"""Runs each emulated-USRP scenario in its own network namespace, as UHD's discovery broadcasts."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

SCENARIOS = Path(__file__).with_name("emulated_usrp_scenarios.py")


@pytest.mark.parametrize("name", re.findall(r"^def (check_\w+)", SCENARIOS.read_text(), re.M))
def test_scenario(name, build, tmp_path):
    if subprocess.run(["unshare", "-rn", "true"], capture_output=True).returncode != 0:
        pytest.skip("this host allows no network namespace")
    plugins = build / "lib" / "emulated_usrp" / "uhd"
    run = subprocess.run(["unshare", "-rn", sys.executable, SCENARIOS, name, tmp_path],
                         env={**os.environ, "UHD_MODULE_PATH": str(plugins)},
                         capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
