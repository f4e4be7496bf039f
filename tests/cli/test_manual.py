"""Runs the `nru` commands, the trials and the Python of the README and the manual."""
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands_in(block):
    """Each command as its words. One may go on over several lines."""
    for text in re.split(r"\n(?=\S)", block.replace("\\\n", " ")):
        words = shlex.split(text, comments=True)
        if words and words[0] == "nru":
            yield words[1:]


def shortened(words):
    """The same command with less work, where it would take minutes."""
    if words[0] == "conformance":
        if (
            "--only" in words
            and words[words.index("--only") + 1].endswith("30 kHz")
            and "--set" in words
        ):
            return words
        at = words.index("--only") if "--only" in words else len(words)
        return words[:at] + words[at + 2 :] + ["--only", "8.3.8, 30 kHz"]
    if words[0] == "study" and "--quick" not in words:
        return words + ["--quick"]
    if words[0] == "sim" and "--max-trials" not in words:
        return words + ["--max-trials", "20"]
    return words


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks_of(page, language)], ids=lambda page: page.name
    )


@pytest.fixture(autouse=True)
def examples(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")


@pages_with("sh")
def test_the_commands_run(page, nru, build, tmp_path):
    for words in [words for block in blocks_of(page, "sh") for words in commands_in(block)]:
        if words[0] != "ota":
            nru(*shortened(words))
        elif "--dry-run" not in words:  # it needs a radio, so only its flags are checked
            known = nru("ota", "--help").stdout
            assert all(word in known for word in words if word.startswith("--"))
        elif subprocess.run(["unshare", "-rn", "true"]).returncode == 0:
            subprocess.run(
                ["unshare", "-rn", build / "apps/nru", *words],
                cwd=tmp_path,
                check=True,
                timeout=600,
            )


@pages_with("console")
def test_the_output_shown_is_what_comes(page, build, tmp_path):
    for block in blocks_of(page, "console"):
        for command, shown in re.findall(r"^\$ nru (.*)\n((?:[^$].*\n)*)", block, re.M):
            process = subprocess.run(
                [build / "apps/nru", *shlex.split(command)],
                cwd=tmp_path,
                text=True,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            assert process.stdout == shown


@pages_with("yaml")
def test_the_whole_trials_are_valid(page, nru, write):
    for block in blocks_of(page, "yaml"):
        if re.search("^carrier:", block, re.M):
            nru("check", write(block))


@pages_with("python")
def test_the_python_runs(page, tmp_path):
    program = "\n".join(block for block in blocks_of(page, "python") if "tcp://" not in block)
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, timeout=600)


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
                assert anchor in [
                    re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in headings
                ], f"{page.name}: {anchor}"
