"""Input past the limits of size, nesting and aliases is refused, in bounded memory and CPU time."""
import os
import resource
import subprocess

import pytest

MIB = 1 << 20
CAP_BYTES = 1024 * MIB
CAP_CPU_SECONDS = 20


def alias_bomb():
    return "a0: &a0 [x, x]\n" + "".join(
        f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))


# Each gives text of about the size asked for.
CASES = {
    "too long": lambda size: "#" * (65 * MIB),
    "nested lists": lambda size: "[" * size,
    "nested maps": lambda size: "{a: " * (size // 4),
    "nested blocks": lambda size: "- " * (size // 2),
    "many values": lambda size: "[" + "0," * (size // 2) + "]",
    "aliases of aliases": lambda size: alias_bomb(),
    "aliases of a long text": lambda size: f"a: &a {'x' * (size // 2)}\nb: [{'*a,' * 50_000}]",
}


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CAP_CPU_SECONDS, CAP_CPU_SECONDS))


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="AddressSanitizer reserves terabytes")
@pytest.mark.parametrize("command, size", [("check", 1_000_000), ("harq", 16_000_000)])
@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused_under_a_cap(build, write, command, size, case):
    path = write(CASES[case](size))
    done = subprocess.run([build / "apps" / "nru", command, path], preexec_fn=cap,
                          capture_output=True, text=True)
    path.unlink()
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert "the limit of" in done.stderr


def test_a_long_script_in_json_is_within_the_limits(nru, write):
    slots = 60_000
    script = write({"harq": {"codebook": "type2"},
                    "events": [{"feedback": {"slot": slot}} for slot in range(slots)]})
    assert script.stat().st_size > 1.5 * MIB
    assert len(nru("harq", script).lines) == slots
