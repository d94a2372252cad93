"""A claims file, of the format `exactefs-claims/1`. A key that is not known is refused."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from exactefs.files.source import Notes, read_text
from exactefs.files.text.json_text import require_format, require_keys
from exactefs.model.errors import InputError, quoted
from exactefs.system.output import StrPath
from proofs_check.algebra.syntax import cut_at_commas

Kind = Literal["step", "theorem", "optimum", "counterexample"]

_SHARED = ("define", "assume", "integer")  # a claim's own come after those of its part and file
_SIZES = "agents tasks where identical_agents zero_costs equal_rewards"
_KEYS: dict[Kind, str] = {
    "step": "prove label define assume integer uses example",
    "theorem": f"prove instance for {_SIZES}",
    "optimum": "verify instance fairness epsilon budget weights for at drop_unprofitable",
    "counterexample": f"refute instance at drop_unprofitable seed instances {_SIZES}",
}
_LISTS = (*_SHARED, "uses", "prove", "label")
_TEXTS = ("name", "refute", "instance", "fairness", "for", "where", "example")
_SWITCHES = ("identical_agents", "zero_costs", "equal_rewards", "drop_unprofitable")
_HEADING = re.compile(r"^[ \t]*\[\[[ \t]*(part\.)?claim[ \t]*\]\]", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    """One claim. Each of `define`, `assume`, `integer`, `uses`, `prove` and `label` is a list."""

    name: str
    kind: Kind
    keys: Mapping[str, Any]
    line: int | None
    part: str | None  # the name of the part that holds it

    @property
    def assumptions(self) -> list[str]:
        """With the integers among them: a file may declare one that this claim does not hold."""
        names = (name for text in self.keys["integer"] for name in cut_at_commas(text))
        return [*(f"{name.strip()} is an integer" for name in names), *self.keys["assume"]]


@dataclass(frozen=True)
class ClaimsFile:
    path: Path
    source: Path | None
    entries: tuple[Entry, ...]


def read_claims_file(path: StrPath, notes: Notes | None = None) -> ClaimsFile:
    text = read_text(path, notes)
    try:
        # A decimal stays text, so that it is read exactly.
        document = tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
        require_format(document, "claims")
        require_keys(document, ("format", "source", "claim", "part", *_SHARED))
        if not isinstance(source := document.get("source", ""), str):
            raise InputError("source: expected the name of a LaTeX file.")
        entries = tuple(_entries(document, text))
    except tomllib.TOMLDecodeError as error:
        advice = " Put LaTeX in 'single quotes'." * ("scape" in str(error) or "hex" in str(error))
        raise InputError(f"{path}: this is not valid TOML: {error}.{advice}") from None
    except (RecursionError, ValueError) as error:
        cause = error if isinstance(error, InputError) else "it is nested or numbered past a limit."
        raise InputError(f"{path}: {cause}") from None
    return ClaimsFile(Path(path), Path(path).parent / source if source else None, entries)


def _entries(document: Mapping[str, Any], text: str) -> Iterator[Entry]:
    tables = [(table, [document]) for table in _tables(document, "claim")]
    for part in _tables(document, "part"):
        require_keys(part, ("name", "claim", *_SHARED))
        tables += [(table, [document, part]) for table in _tables(part, "claim")]
    if not tables:
        raise InputError("there is no claim. Start each with a line [[claim]].")
    headings = sorted(_HEADING.finditer(text), key=lambda heading: bool(heading[1]))
    lines: list[int | None] = [text.count("\n", 0, heading.start()) + 1 for heading in headings]
    if len(lines) != len(tables):  # the claims are written as inline tables
        lines = [None] * len(tables)
    kinds: dict[str, Kind] = {}
    for number, ((table, around), line) in enumerate(zip(tables, lines, strict=True), 1):
        try:
            entry = _entry(table, around, number, line)
            _require_earlier(entry, kinds, "source" in document)
        except InputError as error:
            raise InputError(f"{f'line {line}' if line else f'claim {number}'}: {error}") from None
        kinds[entry.name] = entry.kind
        yield entry


def _tables(table: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    found = table.get(key, [])
    if not (isinstance(found, list) and all(isinstance(each, dict) for each in found)):
        raise InputError(f"{key}: start each with a line [[{key}]], in double brackets.")
    return found


def _entry(
    table: Mapping[str, Any], around: list[Mapping[str, Any]], number: int, line: int | None
) -> Entry:
    keys = {key.replace("-", "_"): value for key, value in table.items()}
    if len(keys) < len(table):
        raise InputError("a key is given twice, with - and with _.")
    require_keys(keys, dict.fromkeys(f"name time_limit {' '.join(_KEYS.values())}".split()))
    kind = _kind(keys)
    for key in keys.keys() - {"name", "time_limit", *_KEYS[kind].split()}:
        raise InputError(f"{key} does not apply to this kind of claim ({kind}).")
    for key, value in keys.items():
        if key in _TEXTS and not isinstance(value, str):
            raise InputError(f"{key}: expected text.")
        if key in _SWITCHES and not isinstance(value, bool):
            raise InputError(f"{key}: expected true or false.")
    for key in _LISTS:
        inherited = around if key in _SHARED and kind == "step" else []
        keys[key] = [text for each in (*inherited, keys) for text in _texts(each, key)]
    if kind in ("step", "theorem") and not keys["prove"] + keys["label"]:
        raise InputError("the list of statements is empty.")
    return Entry(keys.pop("name", f"Claim {number}"), kind, keys, line, around[-1].get("name"))


def _kind(keys: Mapping[str, Any]) -> Kind:
    verbs = [verb for verb in ("prove", "label", "verify", "refute") if verb in keys]
    if len(verbs) != 1:
        raise InputError("a claim needs exactly one of prove, label, verify and refute.")
    if "verify" in keys and "instance" not in keys:
        raise InputError("verify needs an instance.")
    if "prove" in keys and keys.keys() & {"agents", "tasks", "instance"}:
        return "theorem"
    return "optimum" if "verify" in keys else "counterexample" if "refute" in keys else "step"


def _texts(table: Mapping[str, Any], key: str) -> list[str]:
    given = table.get(key, [])
    texts = given if isinstance(given, list) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{key}: expected text, or a list of texts.")
    for text in texts:
        # In "double quotes" TOML reads the start of \beta, \frac, \times or \rho as one character.
        if re.search(r"[\b\f]|[\t\r][a-z]", text):
            raise InputError(f"{key}: {quoted(text)} lost a backslash. Put it in 'single quotes'.")
    return texts


def _require_earlier(entry: Entry, kinds: Mapping[str, Kind], has_source: bool) -> None:
    if entry.name in kinds:
        raise InputError(f"an earlier claim has the name {quoted(entry.name)} too.")
    if entry.keys["label"] and not has_source:
        raise InputError('a label needs the manuscript: add source = "paper.tex" at the top.')
    for name in entry.keys["uses"]:
        if kinds.get(name) != "step":
            raise InputError(f"uses: {quoted(name)} is not the name of an earlier step of algebra.")
