"""The files of a report. They replace those of an earlier report, and no others."""
import json
import os
import re
import tempfile
from pathlib import Path

from .folder import Refusal, read_json

INDEX = ".report.json"
_OWN_NAME = re.compile(r"report[-a-z0-9_]*\.(html|png|csv)")


class Outputs:
    """Collects drafts, which commit() moves into the folder."""

    def __init__(self, folder: Path, force: bool) -> None:
        self._folder = folder
        self._force = force
        self._names: list[str] = []
        try:
            self._drafts = tempfile.TemporaryDirectory(prefix=".report-", dir=folder)
        except OSError as error:
            raise Refusal(f"{folder}: cannot be written: {error.strerror}") from error

    def __enter__(self) -> "Outputs":
        return self

    def __exit__(self, *_: object) -> None:
        self._drafts.cleanup()

    def draft(self, subject: str, ending: str) -> Path:
        """Where to write a new file. The subject may be any text."""
        stem = "-".join(["report", *re.findall("[a-z0-9_]+", subject.lower())])[:80]
        name, count = f"{stem}.{ending}", 1
        while name in self._names:
            count += 1
            name = f"{stem}-{count}.{ending}"
        self._names.append(name)
        return Path(self._drafts.name) / name

    def commit(self) -> Path:
        """Returns the folder."""
        earlier = self._earlier_names()
        for name in self._names:
            if os.path.lexists(self._folder / name) and name not in earlier and not self._force:
                raise Refusal(f"{self._folder / name}: was not written by nru report; "
                              "--force replaces it")
        # Listed first, so that a report which is cut short here still owns its files.
        self._write_index(earlier | set(self._names))
        for name in self._names:
            os.replace(Path(self._drafts.name) / name, self._folder / name)
        for name in earlier - set(self._names):
            (self._folder / name).unlink(missing_ok=True)
        self._write_index(set(self._names))
        return self._folder

    def _earlier_names(self) -> set[str]:
        listed = read_json(self._folder / INDEX)
        return {name for name in (listed if isinstance(listed, list) else [])
                if isinstance(name, str) and _OWN_NAME.fullmatch(name)}

    def _write_index(self, names: set[str]) -> None:
        draft = Path(self._drafts.name) / INDEX
        draft.write_text(json.dumps(sorted(names)))
        os.replace(draft, self._folder / INDEX)
