"""The public benchmark sets: downloaded from pinned commits, checked by SHA-256, and kept in the user's cache.

A set of hundreds of tiny files is kept as one, each instance after a line `# name`. Its checksum is that of the joined
text with single spaces and no blank lines, so it pins every number and no line end.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote, urlsplit

import platformdirs

from packviz.formats.atomic import write_atomic
from packviz.model import limits
from packviz.model.bundled import RESOURCES
from packviz.model.errors import InputError

if TYPE_CHECKING:
    import requests

_GITHUB = "https://raw.githubusercontent.com"
_WAIT_SECONDS = 10


class DownloadCancelled(Exception):
    """The download was given up at the user's wish. The files that were finished are kept."""


class DatasetFile(NamedTuple):
    name: str
    address: str  # owner/repository/commit/path, then `!member` when that is a zip file
    sha256: str
    parts: str = ""  # the names of the files to join, which lie in the folder or the zip file at the address

    @property
    def download_count(self) -> int:
        return len(self.parts.split()) or 1


@dataclass(frozen=True)
class Dataset:
    name: str
    description: str
    credit: str
    files: tuple[DatasetFile, ...]

    @property
    def folder(self) -> Path:
        return root() / self.name

    def missing(self) -> list[DatasetFile]:
        """The files that are not in the cache, or are damaged there."""
        return [source for source in self.files if _checksum(self.folder / source.name) != source.sha256]


def _catalogue() -> dict[str, Dataset]:
    entries = json.loads((RESOURCES / "datasets.json").read_bytes())
    return {
        name: Dataset(name, entry["description"], entry["credit"], tuple(DatasetFile(*row) for row in entry["files"]))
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
    import requests

    dataset = get(name)
    missing = dataset.missing()
    try:
        dataset.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{dataset.folder}: cannot make the folder: {error.strerror}") from error
    total = sum(source.download_count for source in dataset.files)
    done = total - sum(source.download_count for source in missing)
    with requests.Session() as session:
        download = cache(partial(_download, session, cancelled or (lambda: False)))
        for source in missing:
            contents = []
            for content in _contents(source, download):
                contents.append(content)
                done += 1
                if progress:
                    progress(done, total)
            content = _evenly_spaced(b"\n".join(contents)) if source.parts else contents[0]
            if hashlib.sha256(content).hexdigest() != source.sha256:
                raise InputError(f"{name}/{source.name}: the download does not match its checksum, so it was not kept")
            write_atomic(dataset.folder / source.name, content)
    return dataset.folder


def _contents(source: DatasetFile, download: Callable[[str], bytes]) -> Iterator[bytes]:
    """The file, or each of its parts under its name."""
    address, _, member = source.address.partition("!")
    if not source.parts:
        yield _unzip(download(address), member) if member else download(address)
    for part in source.parts.split():
        content = _unzip(download(address), part) if address.endswith(".zip") else download(f"{address}/{part}")
        yield b"# %s\n%s" % (part.encode(), content)


def _evenly_spaced(text: bytes) -> bytes:
    lines = (line.split() for line in text.replace(b"\xef\xbb\xbf", b"").replace(b"\x1a", b"").splitlines())
    return b"".join(b" ".join(words) + b"\n" for words in lines if words)


def _checksum(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            content = file.read(limits.MAX_FILE_BYTES + 1)
    except OSError:
        return None
    return _digest(content)


@lru_cache(maxsize=1)  # a campaign asks again for each instance of a file
def _digest(content: bytes) -> str:
    return hashlib.sha256(_evenly_spaced(content) if content.startswith(b"# ") else content).hexdigest()


def _download(session: requests.Session, cancelled: Callable[[], bool], address: str) -> bytes:
    import requests

    url = f"{(os.environ.get('PACKVIZ_MIRROR') or _GITHUB).rstrip('/')}/{quote(address)}"
    content = bytearray()
    if cancelled():
        raise DownloadCancelled
    try:
        with session.get(url, stream=True, timeout=_WAIT_SECONDS) as response:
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
    """The member, by its path or its bare name, whichever way slashes lean; nothing when it is not there."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as opened:
            names = {name.replace("\\", "/"): name for name in opened.namelist()}
            names = {PurePosixPath(path).stem: name for path, name in names.items()} | names
            with opened.open(names[member]) as file:
                return file.read(limits.MAX_FILE_BYTES)
    except (zipfile.BadZipFile, KeyError):
        return b""
