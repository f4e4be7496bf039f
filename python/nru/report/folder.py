"""Reads a result folder, line by line, and keeps count of what it had to leave out."""
import json
from pathlib import Path
from typing import Any, BinaryIO, Iterator, Optional, Sequence

FORMAT_VERSION = 1
MAX_LINE_BYTES = 1 << 20
MAX_DOCUMENT_BYTES = 1 << 26

Line = dict[str, Any]


class Refusal(ValueError):
    """The folder cannot be reported on. `nru report` exits with status 2."""


def is_number(value: Any) -> bool:
    """True for a number that a chart can hold: not a flag, NaN or anything absurdly large."""
    return type(value) in (int, float) and abs(value) < 1e18


def number(line: Line, key: str) -> Optional[float]:
    value = line.get(key)
    return value if is_number(value) else None


def read_json(path: Path) -> Any:
    """None for a file that is absent or is not JSON."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return _parse(file.read(MAX_DOCUMENT_BYTES))


def _parse(text: bytes) -> Any:
    try:
        return json.loads(text.decode("utf-8-sig" if text[:1] == b"\xef" else "utf-8", "replace"))
    except (ValueError, RecursionError):
        return None


def _bounded_lines(file: BinaryIO) -> Iterator[bytes]:
    """Only the start of an overlong line, such as the zeros that a power cut leaves."""
    while start := file.readline(MAX_LINE_BYTES):
        rest = start
        while rest and not rest.endswith(b"\n"):
            rest = file.readline(MAX_LINE_BYTES)
        yield start


class Folder:
    def __init__(self, path: Path, kinds: Sequence[str]) -> None:
        self.path = path
        self.manifest = self._read_manifest(kinds)
        self.kind: str = self.manifest["kind"]
        self.details: Line = self.manifest.get("details", {})
        self._skipped: dict[str, int] = {}

    def has(self, name: str) -> bool:
        return (self.path / f"{name}.jsonl").is_file()

    def lines(self, name: str, numbers: Sequence[str] = (),
              words: Sequence[str] = ()) -> Iterator[Line]:
        """The lines of NAME.jsonl that have those members. An absent file has none."""
        if not self.has(name):
            return
        skipped = 0
        with (self.path / f"{name}.jsonl").open("rb") as file:
            for text in _bounded_lines(file):
                line = _parse(text)
                if (isinstance(line, dict) and all(is_number(line.get(key)) for key in numbers)
                        and all(isinstance(line.get(key), str) for key in words)):
                    yield line
                elif text.strip():
                    skipped += 1
                    self._skipped[name] = max(skipped, self._skipped.get(name, 0))

    def faults(self) -> list[str]:
        return [f"Damaged or unfinished lines left out of {name}.jsonl: {count}."
                for name, count in self._skipped.items()]

    def _read_manifest(self, kinds: Sequence[str]) -> Line:
        if not self.path.is_dir():
            raise Refusal(f"{self.path}: is not a folder; expected one that nru made with -o")
        manifest = read_json(self.path / "manifest.json")
        version = manifest.get("format_version") if isinstance(manifest, dict) else None
        if type(version) is not int or version < 1:
            raise Refusal(f"{self.path}: is not a result folder; it has no manifest.json of nru's")
        if version > FORMAT_VERSION:
            raise Refusal(f"{self.path}: has format version {version}, but this nru reads up to "
                          f"{FORMAT_VERSION}; use a newer one")
        if manifest.get("kind") not in kinds:
            raise Refusal(f"{self.path}/manifest.json: kind: {manifest.get('kind')!r} is not "
                          f"allowed; expected {', '.join(kinds)}")
        return manifest
