"""The public benchmark sets: downloaded from pinned commits, checked by SHA-256, and kept in the user's cache."""

from __future__ import annotations

import hashlib
import io
import json
import os
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

import platformdirs

from packviz.formats.atomic import write_atomic
from packviz.model import limits
from packviz.model.bundled import RESOURCES
from packviz.model.errors import InputError

_GITHUB = "https://raw.githubusercontent.com"
_WAIT_SECONDS = 10


class DownloadCancelled(Exception):
    """The download was given up at the user's wish. The files that were finished are kept."""


class Source(NamedTuple):
    name: str
    address: str  # owner/repository/commit/path, then `!member` when that is a zip file
    sha256: str


@dataclass(frozen=True)
class Dataset:
    name: str
    description: str
    credit: str
    files: tuple[Source, ...]

    @property
    def folder(self) -> Path:
        return root() / self.name

    def missing(self) -> list[Source]:
        """The files that are not in the cache, or are damaged there."""
        return [source for source in self.files if _checksum(self.folder / source.name) != source.sha256]


def _catalogue() -> dict[str, Dataset]:
    entries = json.loads((RESOURCES / "datasets.json").read_bytes())
    return {
        name: Dataset(name, entry["description"], entry["credit"], tuple(Source(*row) for row in entry["files"]))
        for name, entry in entries.items()
    }


DATASETS = _catalogue()


def root() -> Path:
    return Path(os.environ.get("PACKVIZ_CACHE") or platformdirs.user_cache_dir("packviz")) / "datasets"


def get(name: str) -> Dataset:
    if name not in DATASETS:
        raise InputError(f"there is no data set {name!r}; there are: {', '.join(DATASETS)}")
    return DATASETS[name]


def identify(path: Path) -> tuple[str, str] | None:
    """The set and the file of which this is an exact copy, whatever it is called here."""
    checksum = _checksum(path)
    return next(((d.name, f.name) for d in DATASETS.values() for f in d.files if f.sha256 == checksum), None)


def fetch(
    name: str,
    progress: Callable[[int, int], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Path:
    """Downloads what the cache lacks of a set, and returns its folder. `progress` gets files done and in all.

    PACKVIZ_MIRROR names a server to use in place of GitHub.
    """
    dataset, downloads = get(name), {}
    missing = dataset.missing()
    try:
        dataset.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{dataset.folder}: cannot make the folder: {error.strerror}") from error
    for done, source in enumerate(missing, len(dataset.files) - len(missing) + 1):
        address, _, member = source.address.partition("!")
        if address not in downloads:
            downloads[address] = _download(address, cancelled or (lambda: False))
        content = _unzip(downloads[address], member) if member else downloads[address]
        if hashlib.sha256(content).hexdigest() != source.sha256:
            raise InputError(f"{name}/{source.name}: the download does not match its checksum, so it was not kept")
        write_atomic(dataset.folder / source.name, content)
        if progress:
            progress(done, len(dataset.files))
    return dataset.folder


def _checksum(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _download(address: str, cancelled: Callable[[], bool]) -> bytes:
    import requests

    url = f"{(os.environ.get('PACKVIZ_MIRROR') or _GITHUB).rstrip('/')}/{quote(address)}"
    content = bytearray()
    if cancelled():
        raise DownloadCancelled
    try:
        with requests.get(url, stream=True, timeout=_WAIT_SECONDS) as response:
            if not response.ok:
                raise InputError(f"{url}: the server answered {response.status_code} {response.reason}")
            for chunk in response.iter_content(2**16):
                content += chunk
                if cancelled():
                    raise DownloadCancelled
                if len(content) > limits.MAX_FILE_BYTES:
                    raise InputError(f"{url}: the download is far larger than expected")
    except requests.RequestException as error:
        raise InputError(
            f"cannot download from {urlsplit(url).netloc or url}: this computer seems to be offline, or the "
            f"connection broke. Finished files are kept; try again when it is online."
        ) from error
    return bytes(content)


def _unzip(archive: bytes, member: str) -> bytes:
    """The member, whichever way its path's slashes lean; nothing when the archive is not as expected."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as opened:
            names = {name.replace("\\", "/"): name for name in opened.namelist()}
            with opened.open(names[member]) as file:
                return file.read(limits.MAX_FILE_BYTES)
    except (zipfile.BadZipFile, KeyError):
        return b""
