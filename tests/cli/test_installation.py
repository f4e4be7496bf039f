"""Installs the build under a new prefix, and uses it from there."""
import os
import shutil
import subprocess
import sys

import pytest
from conftest import BUILD


def run(*words, **options):
    process = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after its installation, so that no path of the build can serve it."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return shutil.move(folder / "first", folder / "mon préfixe")


def test_the_program_finds_its_examples_and_its_python(prefix, tmp_path):
    program = prefix / "bin/nru"
    options = {"cwd": tmp_path, "env": {"HOME": str(tmp_path)}}
    example = prefix / "share/gr-nru/examples/four_ues.yaml"
    assert run(program, "run", example, "--slots", 20, "-o", "out", **options).count("\n") == 4
    run(program, "report", "out", **options)
    assert (tmp_path / "out/report.html").exists()
    assert "papr_db" in run(program, "study", "cycling_papr", "--quick", **options)


def test_python_finds_the_library_by_itself(prefix):
    (site,) = prefix.glob("lib/python3*/*-packages")
    program = "from gnuradio import nru; print(open('/proc/self/maps').read())"
    maps = run(sys.executable, "-c", program, env={**os.environ, "PYTHONPATH": str(site)})
    libraries = [line for line in maps.splitlines() if "libgnuradio-nru" in line]
    assert libraries and all(str(prefix) in line for line in libraries)


def test_the_blocks_the_man_page_and_the_completion_are_there(prefix, source):
    installed = {path.name for path in (prefix / "share/gnuradio/grc/blocks").iterdir()}
    assert installed == {path.name for path in (source / "grc").glob("*.block.yml")}
    assert "first\\-slot" in (prefix / "share/man/man1/nru.1").read_text()
    script = 'source "$0"; COMP_WORDS=(nru rx --ann); COMP_CWORD=2; _nru; echo "${COMPREPLY[@]}"'
    completion = prefix / "share/bash-completion/completions/nru"
    assert run("bash", "-c", script, completion) == "--annotate\n"


def test_an_outside_project_links(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        """cmake_minimum_required(VERSION 3.16)
        project(outside CXX)
        find_package(gnuradio-nru 1.0 REQUIRED)
        add_executable(outside main.cc)
        target_link_libraries(outside PRIVATE gnuradio::gnuradio-nru)"""
    )
    (tmp_path / "main.cc").write_text(
        """#include <gnuradio/nru/receive.h>
        #include <iostream>
        int main(int, char** words)
        {
            const auto trial = gr::nru::trial::load(words[1]);
            std::cout << gr::nru::receiver::make(trial)->name() << trial.waveform(1).size();
        }"""
    )
    run("cmake", "-S", ".", "-B", "b", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    run("ninja", "-C", "b", cwd=tmp_path)
    example = prefix / "share/gr-nru/examples/first_trial.yaml"
    assert run(tmp_path / "b/outside", example) == "nru_receiver15360"
