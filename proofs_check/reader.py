"""A certificate's lines, read strictly into numbers. No mathematics happens here."""

import gzip
import json
import re
import zlib
from codecs import getincrementaldecoder
from collections.abc import Iterator, Sequence
from fractions import Fraction
from io import BufferedReader
from typing import Any, NamedTuple, cast

from proofs_check.contract import IndexedContract, Problem
from proofs_check.digits import read_integer
from proofs_check.errors import Rejected, Unsupported, require
from proofs_check.fairness import FIRST_NOTIONS, NOTIONS, notion_of
from proofs_check.work import allowance, credit, product_steps, spend

FORMATS = {version: f"exactefs-certificate/{version}" for version in (1, 2, 3)}
NEWER_FORMAT = re.compile(r"exactefs-certificate/([4-9]|[1-9][0-9]{1,8})")
AGENTS, TASKS, PAIRS = 200, 10_000, 200_000
INEQUALITIES = 1_000_000  # more than any condition's text can hold
INSTANCE_DIGITS, DIGITS = 10_000, 1_000_000
LINE_BYTES, LINE_ITEMS = 128 * 2**20, 2_000_000
BLOCK = 2**12
NUMBER = re.compile(r"(-?[0-9]++)(?:/([1-9][0-9]*+))?")


class Header(NamedTuple):
    agents: list[str]
    tasks: list[str]
    problem: Problem
    fixed: dict[int, int]  # task -> owner
    contract: IndexedContract | None
    revenue: Fraction | None
    bound: Fraction
    version: int = 2


class Capped(NamedTuple):
    viewer: int
    holder: int
    weight: int
    cap: int
    ladder: list[tuple[int, int]]  # task, level


class Node(NamedTuple):
    unit: int  # a multiplier is its weight over this
    weights: list[tuple[int, int, int | None, int]]  # a row's name, and its weight
    branch: tuple[int, int] | None  # task, agent
    twins: list[int]  # agents
    copies: list[int]  # tasks
    split: tuple[int, int] | None  # viewer, holder
    per: int = 1  # caps and levels are amounts of money over this
    capped: Sequence[Capped] = ()
    leave: tuple[int, int, int] | None = None  # viewer, holder, task
    bundle: tuple[int, int] | None = None  # agent, a number of tasks
    quotas: Sequence[tuple[int, int]] = ()  # agent, and a price for each task over `unit * per`


class _Credited:
    """A compressed file, read in small parts, each of which earns its steps of work."""

    def __init__(self, stream: BufferedReader) -> None:
        self.stream = stream

    def read(self, size: int) -> bytes:
        block = self.stream.read(min(size, 512))
        credit(len(block))
        return block


def read_lines(stream: BufferedReader) -> Iterator[Any]:
    """Each line of a plain or gzipped file, as JSON."""
    decoder = json.JSONDecoder(object_pairs_hook=_unique_keys, parse_int=_integer)
    try:
        for line in _lines(_blocks(stream)):
            items = sum(map(line.count, b",[{"))
            require_within(items, LINE_ITEMS, "commas and brackets in a line")
            spend(5 + 2 * items)
            if text := line.decode().lstrip("\ufeff").strip():
                yield decoder.decode(text)
    except (json.JSONDecodeError, UnicodeError, RecursionError):
        raise Rejected("the line is not valid JSON, or is cut off") from None
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise Rejected("the compressed file is damaged or cut off") from None


def _blocks(stream: BufferedReader) -> Iterator[bytes]:
    """The file's text in UTF-8, in parts."""
    packed = stream.peek(1)[:1] == b"\x1f"
    source = gzip.GzipFile(mode="rb", fileobj=cast(Any, _Credited(stream))) if packed else stream
    # PowerShell saves text as UTF-16, with a mark at its start.
    wide = source.peek(1)[:1] in (b"\xfe", b"\xff")
    decode = getincrementaldecoder("utf-16")().decode
    while block := source.read(BLOCK):
        credit(0 if packed else len(block))
        spend(len(block) // 3)  # more than the time, since a line is held several times over
        yield decode(block).encode() if wide else block
    decode(b"", True)  # half a character at the end is an error


def _lines(blocks: Iterator[bytes]) -> Iterator[bytearray]:
    line = bytearray()
    for block in blocks:
        for part in block.splitlines(keepends=True):
            line += part
            require_within(len(line), LINE_BYTES, "bytes in a line")
            if part.endswith(b"\n"):
                yield line
                line = bytearray()
    yield line


def read_header(line: Any) -> Header:
    found = line.get("format") if isinstance(line, dict) else None
    if isinstance(found, str) and NEWER_FORMAT.fullmatch(found):
        raise Unsupported(f"the format {found} is newer than {FORMATS[3]}; upgrade exactefs")
    require(found in FORMATS.values(), f"this is not a file of the format {FORMATS[1]}, /2 or /3")
    version = int(str(found)[-1])
    optional = "epsilon budget fixed contract revenue" + " weights" * (version >= 3)
    read_object(line, "format instance fairness bound", optional)
    data = read_object(line["instance"], "agents tasks reward probability cost")
    agents, tasks = read_names(data["agents"], AGENTS), read_names(data["tasks"], TASKS)
    n, m = len(agents), len(tasks)
    require_within(n * m, PAIRS, "agent-task pairs")
    # To read an instance, check a contract and set up the rows, however well the file compresses.
    allowance().left += 50 * n * m + 300 * n * n
    reward = _numbers(data["reward"], m, INSTANCE_DIGITS)
    probability = [_numbers(row, m, INSTANCE_DIGITS) for row in read_list(data["probability"], n)]
    cost = [_numbers(row, m, INSTANCE_DIGITS) for row in read_list(data["cost"], n)]
    epsilon = read_number(line.get("epsilon", "0"), INSTANCE_DIGITS)
    rows = [[epsilon], reward, *probability, *cost]
    require(
        all(x.numerator >= 0 for row in rows for x in row), "the instance has a negative number"
    )
    require(all(x <= 1 for row in probability for x in row), "a probability is above 1")
    fairness, weights = read_fairness(line, n, is_new=version >= 3)
    budget = read_number(line["budget"]) if "budget" in line else None
    if budget is not None:
        require(version >= 2, "a budget needs version 2 of the format")
        require(budget >= 0, "the budget is negative")
    fixed = dict(read_pair(pair, m, n) for pair in read_list(line.get("fixed", [])))
    require(len(fixed) == len(line.get("fixed", [])), "a task is fixed twice")
    require(("contract" in line) == ("revenue" in line), "a contract goes with its revenue")
    contract = revenue = None
    if "contract" in line:
        parts = read_object(line["contract"], "owners shares subsidies")
        owners = [read_index(owner, n) for owner in read_list(parts["owners"], m)]
        contract = IndexedContract(
            owners, _numbers(parts["shares"], m), _numbers(parts["subsidies"], n)
        )
        revenue = read_number(line["revenue"])
    problem = Problem(reward, probability, cost, fairness, epsilon, budget, weights)
    return Header(
        agents, tasks, problem, fixed, contract, revenue, read_number(line["bound"]), version
    )


def read_fairness(line: Any, n: int, is_new: bool) -> tuple[str, tuple[Fraction, ...] | None]:
    """A header's notion or plain condition, and its weights. An old format has the first six."""
    fairness = line["fairness"]
    known = isinstance(fairness, str) and (is_new or fairness in FIRST_NOTIONS)
    require(known, "the fairness notion is unknown")
    notion = notion_of(fairness)
    require(("epsilon" in line) == notion.takes_epsilon, "epsilon goes with eps-ef and its like")
    require("budget" not in line or notion.pays_subsidies, "a budget goes with efs and its like")
    weights = tuple(_numbers(line.get("weights", ["1"] * n), n, INSTANCE_DIGITS))
    require(min(weights) > 0, "a weight is not positive")
    plain = fairness if fairness in NOTIONS else str(notion.condition)
    return plain, None if set(weights) == {1} else weights


def read_node(line: Any, n: int, m: int, version: int = 2) -> Node:
    newer = " per capped leave bundle quotas" * (version >= 2)
    read_object(line, "", "unit mu branch twins copies split" + newer)
    unit, per = line.get("unit", 1), line.get("per", 1)
    require(type(unit) is int and unit > 0, "the unit is not a positive integer")
    require(type(per) is int and per > 0, "per is not a positive integer")
    weights, choices = [], INEQUALITIES if version >= 3 else m
    for entry in read_list(line.get("mu", [])):
        require(len(read_list(entry)) in (3, 4), "a multiplier has three or four parts")
        require(type(entry[-1]) is int, "a multiplier's weight is not an integer")
        which = read_index(entry[2], choices) if len(entry) == 4 else None
        weights.append((read_index(entry[0], n), read_index(entry[1], n), which, entry[-1]))
    capped = [_capped(entry, n, m) for entry in read_list(line.get("capped", []))]
    quotas = [read_list(entry, 2) for entry in read_list(line.get("quotas", []))]
    require(all(type(price) is int for _, price in quotas), "a quota's price is not an integer")
    quotas = [(read_index(agent, n), price) for agent, price in quotas]
    steps = line.keys() & {"branch", "leave", "split", "bundle"}
    require(len(steps) <= 1, f"a node cannot both {' and '.join(sorted(steps))}")
    require("twins" not in line or steps == {"branch"}, "a branch is missing")
    require("copies" not in line or steps & {"branch", "leave"}, "a branch is missing")
    leave = None
    if "leave" in line:
        *agents, task = read_list(line["leave"], 3)
        leave = (*read_pair(agents, n, n), read_index(task, m))
    branch = read_pair(line["branch"], m, n) if "branch" in line else None
    split = read_pair(line["split"], n, n) if "split" in line else None
    bundle = read_pair(line["bundle"], n, m + 1) if "bundle" in line else None
    twins = [read_index(agent, n) for agent in read_list(line.get("twins", []))]
    copies = [read_index(task, m) for task in read_list(line.get("copies", []))]
    return Node(unit, weights, branch, twins, copies, split, per, capped, leave, bundle, quotas)


def _capped(entry: Any, n: int, m: int) -> Capped:
    require(len(read_list(entry)) >= 4, "a capped row has at least four parts")
    viewer, holder, weight, cap, *rungs = entry
    ladder = [(read_index(read_list(rung, 2)[0], m), rung[1]) for rung in rungs]
    numbers = [weight, cap, *(level for _, level in ladder)]
    require(all(type(x) is int for x in numbers), "a capped row's number is not an integer")
    require(len(dict(ladder)) == len(ladder), "a ladder has a task twice")
    return Capped(read_index(viewer, n), read_index(holder, n), weight, cap, ladder)


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Unsupported(f"past the limit of {limit:,} {what}")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    require(len(found) == len(pairs), "a key appears twice")
    return found


def read_object(value: Any, needed: str, optional: str = "") -> Any:
    if not isinstance(value, dict) or value.keys() - optional.split() != set(needed.split()):
        raise Rejected(f"expected an object with the keys [{needed}] and perhaps [{optional}]")
    return value


def read_list(value: Any, length: int | None = None) -> Any:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise Rejected("expected a list" + (f" of length {length}" if length else ""))
    return value


def read_names(value: Any, limit: int) -> list[str]:
    require_within(len(read_list(value)), limit, "agents" if limit == AGENTS else "tasks")
    require(value and all(isinstance(name, str) for name in value), "expected a list of names")
    require(len(set(value)) == len(value), "a name appears twice")
    return list(value)


def read_index(value: Any, count: int) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise Rejected("an agent's or a task's number is out of range")
    return value


def read_pair(value: Any, first_count: int, second_count: int) -> tuple[int, int]:
    first, second = read_list(value, 2)
    return read_index(first, first_count), read_index(second, second_count)


def _integer(text: str, digits: int = DIGITS) -> int:
    require_within(len(text.lstrip("-")), digits, "digits in a number")
    return read_integer(text)


def read_number(value: Any, digits: int = DIGITS) -> Fraction:
    match = NUMBER.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise Rejected('expected a number in a string, such as "3" or "1/3"')
    top, bottom = _integer(match[1], digits), _integer(match[2] or "1", digits)
    spend(3 + product_steps(top.bit_length(), bottom.bit_length()))
    return Fraction(top, bottom)


def _numbers(value: Any, length: int, digits: int = DIGITS) -> list[Fraction]:
    return [read_number(entry, digits) for entry in read_list(value, length)]
