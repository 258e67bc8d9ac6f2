"""Files as bytes, unpacked within stated limits."""

import glob
import gzip
import hashlib
import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from curvecast._home import home_path
from curvecast.errors import InputError, LateDataError
from curvecast.sources._arguments import PathName, as_paths, wrong_type

MOST_BYTES = 200_000_000  # of one file, after unpacking
MOST_CELLS = 20_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 100_000
MOST_SERIES = 5_000
_CLUTTER = ("readme", "license", "licence", "thumbs.db", "desktop.ini", "__macosx", ".", "~$")


@dataclass(frozen=True)
class SourceFile:
    """A file's name, without its folder, and its bytes."""

    name: str
    content: bytes

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise wrong_type("SourceFile, name", self.name, "text. To read a path, use load_files")
        if not isinstance(self.content, bytes | bytearray):
            raise wrong_type("SourceFile, content", self.content, "bytes, such as text.encode()")

    def __repr__(self) -> str:
        return f"SourceFile({self.name!r}, {len(self.content):,} bytes)"

    @cached_property
    def sha256(self) -> str:
        """The content's hash in hexadecimal, under which a run archives the file."""
        return hashlib.sha256(self.content).hexdigest()


def load_files(paths: PathName | Iterable[PathName]) -> list[SourceFile]:
    """Read files, and in name order the files of folders and patterns, apart from hidden ones and READMEs."""
    named = as_paths(paths, "load_files, paths")
    try:
        found = [file for path in named for file in _expand(home_path(path))]
    except OSError as failure:
        raise InputError(f"{str(failure.filename)[:200]}: {failure.strerror}. Check the name.") from None
    return list(dict.fromkeys(map(_load, found)))


def one_file(given: object, place: str, wanted: str = "a path or a SourceFile") -> SourceFile:
    """The file that an argument holds or names. `place` and `wanted` word the error for any other argument."""
    if isinstance(given, SourceFile):
        return given
    if not isinstance(given, str | os.PathLike):
        raise wrong_type(place, given, wanted)
    files = load_files(as_paths(given, place))
    if len(files) > 1:
        raise InputError(f"{place}: {given} holds {len(files)} files. Name one.")
    return files[0]


def _expand(path: Path) -> list[Path]:
    """The files that a file's name, a folder or a pattern stands for."""
    if path.is_dir():
        inside = [file for file in sorted(path.rglob("*")) if file.is_file()]
        if files := [file for file in inside if not _is_clutter(file.relative_to(path).parts)]:
            return files
        raise LateDataError(f"{path}: the folder holds no files. Put the rate files in it.")
    if path.exists():
        return [path]
    # Windows leaves patterns to the program.
    if matches := sorted(glob.glob(str(path))):  # noqa: PTH207
        return [file for match in matches for file in _expand(Path(match))]
    raise LateDataError(f"{path}: there is no such file or folder. Check the name.")


def _is_clutter(parts: Iterable[str]) -> bool:
    return any(part.lower().startswith(_CLUTTER) for part in parts)


def _load(path: Path) -> SourceFile:
    try:
        check_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as failure:
        raise InputError(f"{path}: {failure.strerror}. Check that it can be read.") from None
    check_size(path.name, len(content))
    return SourceFile(path.name.encode(errors="replace").decode(), content)


def check_size(name: str, size: int) -> None:
    """Refuse more bytes than the limit. `name` is the file's, for the message; so too in the checks below."""
    if size > MOST_BYTES:
        raise InputError(f"{name}: it is over the limit of {MOST_BYTES // 10**6} MB after unpacking. Split it.")


def check_cells(name: str, count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"{name}: it spans over {MOST_CELLS:,} cells, the limit. Split it, or clear stray cells.")


def check_rows(name: str, count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{name}: it is over the limit of {MOST_ROWS:,} rows. Split it.")


def check_columns(name: str, count: int) -> None:
    if count > MOST_COLUMNS:
        raise InputError(f"{name}: it is over the limit of {MOST_COLUMNS:,} columns. Split it, or give dates down.")


def check_series(name: str, count: int) -> None:
    if count > MOST_SERIES:
        raise InputError(f"{name}: it is over the limit of {MOST_SERIES:,} series. Keep the ones that you need.")


def unpack(file: SourceFile, depth: int = 0) -> Iterator[SourceFile]:
    """The file itself, or what is packed in it by gzip or ZIP. A workbook stays whole."""
    if not file.content.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        yield file
        return
    if depth > 2:
        raise InputError(f"{file.name}: it is packed more than three times over. Unpack it.")
    try:
        members = _members(file)
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as failure:
        raise InputError(f"{file.name}: it cannot be unpacked ({failure}). Save or download it again.") from None
    if members is None:
        yield file
        return
    total = 0
    for member in members:
        for inner in unpack(member, depth + 1):
            total += len(inner.content)
            check_size(file.name, total)
            yield inner


def _members(file: SourceFile) -> list[SourceFile] | None:
    """The files in an archive, or None if it is a workbook."""
    if file.content.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(file.content)) as stream:
            content = stream.read(MOST_BYTES + 1)
        check_size(file.name, len(content))
        return [SourceFile(file.name.removesuffix(".gz"), content)]
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        # zipfile never gives more than a member's declared size.
        check_size(file.name, sum(entry.file_size for entry in archive.infolist()))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return None
        paths = {entry: PurePosixPath(entry.filename) for entry in archive.infolist() if not entry.is_dir()}
        kept = [entry for entry, path in paths.items() if not _is_clutter(path.parts)]
        if not kept:
            raise InputError(f"{file.name}: the archive holds no table. Check its content.")
        return [SourceFile(f"{file.name}/{paths[entry].name}", archive.read(entry)) for entry in kept]
