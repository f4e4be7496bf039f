"""Turns a result folder into one web page, with its charts as PNG and its figures as CSV."""
import os
from pathlib import Path
from typing import Callable, Union

from . import charts, conformance, runs, studies, sweeps
from .folder import Folder, Refusal
from .outputs import Outputs
from .page import Page

__all__ = ["Refusal", "write_report"]

_FILLERS: dict[str, Callable[[Folder, Page], None]] = {
    "run": runs.fill,
    "rx": runs.fill,
    "ota": runs.fill,
    "sim": sweeps.fill,
    "conformance": conformance.fill,
    "study": studies.fill,
}


def write_report(path: Union[str, os.PathLike], force: bool = False) -> Path:
    """What `nru report` does. Returns the page's path, and raises Refusal for a wrong folder."""
    folder = Folder(Path(path), list(_FILLERS))
    with Outputs(folder.path, force) as outputs, charts.style():
        page = Page(outputs, f"nru {folder.kind}: {folder.path.resolve().name}")
        page.facts.update({"Command": f"nru {folder.kind}", "Seed": folder.manifest.get("seed"),
                           "Version": folder.manifest.get("version")})
        try:
            _FILLERS[folder.kind](folder, page)
        except (KeyError, IndexError, TypeError, AttributeError) as error:
            raise Refusal(f"{folder.path}: its files are not as nru {folder.kind} writes them "
                          f"({error!r})") from error
        page.warnings.extend(folder.faults())
        return page.save()
