"""The one door for input: any supported file, recognised by its content."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from packviz.formats.decoding import decode
from packviz.formats.fields import fields_of, list_at
from packviz.formats.json_text import is_json, parse_json
from packviz.formats.lists.headings import familiar_words
from packviz.formats.lists.parts import weightless_note
from packviz.formats.lists.reading import ListReader, part_tables, table_names
from packviz.formats.lists.sources import ListFile, list_of_bytes, list_of_text
from packviz.formats.native.instance import problem_of
from packviz.formats.options import ProblemOptions
from packviz.formats.problem import InstanceEntry, ParsedInstance, build, chosen_index
from packviz.formats.sets.esicup import esicup_entries
from packviz.formats.sets.or_datasets import is_or_dataset, read_or_dataset
from packviz.formats.sets.packingsolver import is_packingsolver, read_packingsolver
from packviz.formats.sets.recognition import benchmark_entries, is_benchmark
from packviz.formats.source import place, read_bytes, storable, unpacked, without_collection
from packviz.formats.tables.workbook import is_workbook
from packviz.model.errors import InputError
from packviz.model.instance import Instance

_NO_OPTIONS = ProblemOptions()


def read(path: str | Path, options: ProblemOptions = _NO_OPTIONS) -> Instance:
    """The instance in a file, with the options applied. Of a result or a saved run, the instance that was solved."""
    with place(path), without_collection():
        return build(_parsed(Path(path), options), options)


def _parsed(path: Path, options: ProblemOptions) -> ParsedInstance:
    kind, entries = _open(path, options)
    entry = entries[chosen_index(len(entries), options.index)]
    parsed = entry.load()
    notes = parsed.notes
    if len(entries) > 1 and options.index is None and kind != "list":
        notes = (f"This is the first of {len(entries)} instances in the file; --index chooses another.", *notes)
    if kind == "instance" and any(item.weight for item in parsed.items):
        payloads = (getattr(options, "payload", None), options.containers, *(c.payload for c in parsed.containers))
        notes = (*notes, *filter(None, [weightless_note(parsed.items, any(payloads))]))
    return replace(parsed, name=parsed.name or entry.name, notes=notes)


def instance_names(path: str | Path) -> list[str]:
    """One name for each instance in the file, in the order of `--index`."""
    with place(path):
        return [entry.name for entry in _open(Path(path), _NO_OPTIONS)[1]]


def kind_of(path: str | Path) -> str:
    """`instance`, `list`, `result` or `run`."""
    with place(path):
        return _open(Path(path), _NO_OPTIONS)[0]


def _open(path: Path, options: ProblemOptions) -> tuple[str, list[InstanceEntry]]:
    data, stem = unpacked(read_bytes(path)), storable(path.stem)
    if is_workbook(data):
        return _table_entries(list_of_bytes(data, None), path, options)
    text, notes = decode(data, options.encoding, familiar_words)
    if is_json(text) or path.suffix.lower() in (".json", ".packviz"):
        return _json_entries(parse_json(text), stem, notes)
    if is_benchmark(text) or path.suffix.lower() in (".ins2d", ".2bp"):
        return "instance", benchmark_entries(text, stem, options.columns)
    return _table_entries(list_of_text(text, notes), path, options)


def _table_entries(book: ListFile, path: Path, options: ProblemOptions) -> tuple[str, list[InstanceEntry]]:
    if entries := esicup_entries(book.sheets):
        return "instance", entries
    if is_packingsolver(path, book.sheets[0]):
        return "instance", [InstanceEntry(storable(path.stem), partial(read_packingsolver, path, book.sheets[0]))]

    def load() -> ParsedInstance:
        return ListReader(book, path, options).preview().problem()

    return "list", [InstanceEntry(name, load) for name in table_names(part_tables(book.tables))]


def _json_entries(data: Any, stem: str, notes: tuple[str, ...]) -> tuple[str, list[InstanceEntry]]:
    if is_or_dataset(data):
        return "instance", [InstanceEntry(stem, partial(read_or_dataset, data))]
    is_run = isinstance(data, dict) and data.get("format") == "packviz-run"
    documents = list_at(data, "runs") if is_run else data if isinstance(data, list) else [data]
    if not documents:
        raise InputError("the list is empty")
    solved = is_run or all("layouts" in fields_of(document) for document in documents)

    def load(document: Any) -> ParsedInstance:
        problem = problem_of(fields_of(document).get("instance") if solved else document)
        return replace(problem, notes=(*notes, *problem.notes))

    names = [stem] if len(documents) == 1 else [f"{stem} #{n + 1}" for n in range(len(documents))]
    entries = [InstanceEntry(name, partial(load, document)) for name, document in zip(names, documents, strict=True)]
    return "run" if is_run else "result" if solved else "instance", entries
