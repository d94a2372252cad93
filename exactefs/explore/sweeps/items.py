"""The instances of a sweep: members of a family, or the files of a folder."""

import os
from dataclasses import dataclass
from hashlib import file_digest
from itertools import product
from math import prod
from pathlib import Path

from exactefs.api.kinds import has_parameter
from exactefs.explore.ranges import RangeLike, to_range
from exactefs.files.instances import read_instance
from exactefs.model import limits
from exactefs.model.errors import InputError, LimitError, unknown
from exactefs.model.instance import Instance
from exactefs.paper.families import FAMILIES, generate
from exactefs.system.output import StrPath

MOST_ROWS = 1_000_000
SUFFIXES = (".json", ".csv", ".tsv", ".xlsx")
SWEEPABLE = [family for family, options in FAMILIES.items() if "agents" in options]
DEFAULT_SPANS = {"agents": "3", "tasks": "5", "seed": "1..10"}


@dataclass(frozen=True)
class Member:
    """An instance that whoever solves it can generate."""

    family: str
    agents: int
    tasks: int | None = None
    seed: int | None = None

    @property
    def label(self) -> str:
        tasks = "" if self.tasks is None else f"x{self.tasks}"
        return f"{self.family}-{self.agents}{tasks}{'' if self.seed is None else f'-{self.seed}'}"

    def identity(self) -> str:
        return self.label

    def load(self) -> Instance:
        return generate(self.family, agents=self.agents, tasks=self.tasks, seed=self.seed)


@dataclass(frozen=True)
class File:
    path: Path

    @property
    def label(self) -> str:
        return self.path.name

    def identity(self) -> str:
        """Changes with the content, so that no row outlives an edit of its file."""
        try:
            with self.path.open("rb") as stream:
                return file_digest(stream, "sha256").hexdigest()
        except OSError:
            return ""

    def load(self) -> Instance:
        instance = read_instance(self.path)
        if has_parameter(instance):
            raise InputError(
                f"{self.path}: this instance has a parameter, and a sweep needs plain numbers. "
                "`exactefs solve` gives its optimum as a formula."
            )
        return instance


SweepItem = Member | File


def list_items(source: StrPath, out: Path, spans: dict[str, RangeLike | None]) -> list[SweepItem]:
    """`spans` holds the user's `agents`, `tasks` and `seed`. A family's name beats a folder's."""
    given = {option: span for option, span in spans.items() if span is not None}
    if isinstance(source, str) and source in SWEEPABLE:
        return _members(source, given)
    if not os.fspath(source) or not os.path.isdir(source):
        if isinstance(source, str) and source in FAMILIES:
            raise InputError(f"the family {source} has no sizes or seeds to sweep over.")
        if os.path.lexists(source):
            raise InputError(f"{source}: this is a file. Name a folder of instances, or a family.")
        raise unknown("family or folder", os.fspath(source), SWEEPABLE)
    if given:
        raise InputError(
            f"{source}: --agents, --tasks and --seeds apply to a family, not a folder."
        )
    return _files(Path(source), out)


def _members(family: str, given: dict[str, RangeLike]) -> list[SweepItem]:
    flags = {"agents": "agents", "tasks": "tasks", "seed": "seeds"}
    for option in given:
        if option not in FAMILIES[family]:
            raise InputError(f"the family {family} takes no --{flags[option]}.")
    spans = {
        option: to_range(given.get(option, default), flags[option], least=int(option != "seed"))
        for option, default in DEFAULT_SPANS.items()
        if option in FAMILIES[family]
    }
    limits.check_size(spans["agents"][-1], spans.get("tasks", [1])[-1])
    if (count := prod(map(len, spans.values()))) > MOST_ROWS:
        raise LimitError(f"{count:,} instances is past a sweep's limit of {MOST_ROWS:,}.")
    members: list[SweepItem] = [
        Member(family, **dict(zip(spans, values, strict=True)))
        for values in product(*spans.values())
    ]
    members[0].load()  # a size that the family does not have is refused before any work
    return members


def _files(folder: Path, out: Path) -> list[SweepItem]:
    try:
        paths = [
            path
            for path in sorted(folder.iterdir())
            # The names that are skipped are hidden files and spreadsheets' lock files.
            if path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~$"))
            if path.is_file() and not (out.exists() and path.samefile(out))
        ]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None
    if not paths:
        raise InputError(f"{folder}: it holds no instance file ({', '.join(SUFFIXES)}).")
    return [File(path) for path in paths]
