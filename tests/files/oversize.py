"""Inputs past each limit, for the tests and for benchmarks/limits.py."""

import io
import json
import struct
import zipfile
import zlib
from collections.abc import Callable
from typing import NamedTuple

from tests.files.workbooks import raw_workbook, row_xml
from tests.support import EXAMPLES

MEMORY_CAP = 500 * 10**6
NEARLY_FULL = 64 * 2**20 - 1000
HEADER = b"agent,task,probability,cost,reward\n"


class Oversize(NamedTuple):
    file: str  # its stem is the kind of file: instance or claim
    content: Callable[[], bytes]
    words: str  # what the refusal must say


def filled(start, unit, end=b""):
    return start + unit * (NEARLY_FULL // len(unit)) + end


def json_instance(agents, tasks, reward="1"):
    rows = [["1/2"] * tasks] * agents
    return json.dumps({"reward": [reward] * tasks, "probability": rows, "cost": rows}).encode()


def pair_rows(agents, tasks):
    return (
        (f"a{agent}", f"t{task}", "0.5", "0.25", "1")
        for agent in range(agents)
        for task in range(tasks)
    )


def long_csv(agents, tasks):
    return HEADER + "".join(",".join(row) + "\n" for row in pair_rows(agents, tasks)).encode()


def long_workbook(agents, tasks):
    rows = [HEADER.decode().strip().split(","), *pair_rows(agents, tasks)]
    return raw_workbook("".join(map(row_xml, rows)))


def gigabytes_workbook(stated_size=None):
    """A sheet of 3 GiB of spaces, made by repeating one compressed mebibyte."""
    packer = zlib.compressobj(wbits=-15)
    mebibyte = packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH)
    name, output = "xl/worksheets/sheet1.xml", io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(raw_workbook(""))) as small,
        zipfile.ZipFile(output, "w") as big,
    ):
        for other in small.namelist():
            if other != name:
                big.writestr(other, small.read(other))
        big.writestr(name, mebibyte * 3072 + packer.flush())
    content = bytearray(output.getvalue())
    entry = content.rindex(b"PK\x01\x02")
    struct.pack_into("<H", content, entry + 10, zipfile.ZIP_DEFLATED)
    struct.pack_into("<I", content, entry + 24, stated_size or 3 * 2**30)
    return bytes(content)


def entity_workbook():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return raw_workbook(row_xml(["&e10;"]), prolog=f'<!DOCTYPE x [<!ENTITY e0 "ha">{entities}]>')


def far_column_workbook():
    return raw_workbook("".join(f'<row><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 10**5)))


def claim(revenue):
    return b'{"revenue": ' + revenue + b"}"


OVERSIZE = {
    "a file of 64 MiB and a byte": Oversize("instance.csv", lambda: b"x" * (2**26 + 1), "64 MiB"),
    "201 agents": Oversize("instance.json", lambda: json_instance(201, 1), "limit of 200"),
    "10,001 tasks": Oversize("instance.json", lambda: json_instance(1, 10_001), "limit of 10,000"),
    "200,200 pairs in JSON": Oversize("instance.json", lambda: json_instance(200, 1001), "200,000"),
    "200,200 pairs in CSV": Oversize("instance.csv", lambda: long_csv(200, 1001), "200,000"),
    "1e999999999 in JSON": Oversize(
        "instance.json", lambda: json_instance(1, 1, "1e999999999"), "10,000 digits"
    ),
    "1e999999999 in CSV": Oversize(
        "instance.csv", lambda: HEADER + b"a,t,1,0,1e999999999", "10,000 digits"
    ),
    "10,001 digits": Oversize(
        "instance.csv", lambda: HEADER + b"a,t,1,0," + b"7" * 10_001, "10,000 digits"
    ),
    "1e999999999 in a claim": Oversize(
        "claim.json", lambda: claim(b"1e999999999"), "1,000,000 digits"
    ),
    "a claim of 64 MiB of digits": Oversize(
        "claim.json", lambda: claim(b"7" * NEARLY_FULL), "1,000,000 digits"
    ),
    "JSON nested 100,000 deep": Oversize(
        "instance.json", lambda: b'{"reward":' + b"[" * 10**5 + b"]" * 10**5 + b"}", "nested"
    ),
    "64 MiB of empty JSON lists": Oversize(
        "instance.json", lambda: filled(b'{"reward":[', b"[],", b"[]]}"), "JSON values"
    ),
    "64 MiB of short JSON strings": Oversize(
        "claim.json", lambda: filled(b'{"ties":[', b'"ab",', b'""]}'), "JSON values"
    ),
    "64 MiB of tiny cells": Oversize(
        "instance.csv", lambda: filled(HEADER, b"a,t,1,0,1\n"), "cells"
    ),
    "64 MiB of tiny cells in a code page": Oversize(
        "instance.csv", lambda: filled(HEADER, b"\xe9,t,1,0,1\n"), "cells"
    ),
    "64 MiB of cells on one line": Oversize("claim.csv", lambda: filled(b"", b"12,"), "cells"),
    "64 MiB of blank lines": Oversize("instance.csv", lambda: filled(HEADER, b"\n", b"x"), "cells"),
    "64 MiB in one cell": Oversize("instance.csv", lambda: filled(HEADER, b"7"), "in a line"),
    "a million short rows": Oversize("instance.csv", lambda: HEADER + b"a,t\n" * 10**6, "rows"),
    "100,000 blocks": Oversize("claim.csv", lambda: b"share\nt,1\n" * 10**5, "tables"),
    "a block a million tasks wide": Oversize(
        "instance.csv", lambda: b"cost\n" + b",t" * 10**6 + b"\na,1", "limit of 10,000"
    ),
    "64 MiB of cells between spaces": Oversize(
        "instance.txt", lambda: filled(HEADER.replace(b",", b" "), b"a t 1 0 1\n"), "cells"
    ),
    "64 MiB of LaTeX": Oversize(
        "instance.tex", lambda: filled(rb"\begin{tabular}{l}", b"$1$&"), "bytes of LaTeX"
    ),
    "JSON records with no key in common": Oversize(
        "instance.json", lambda: json.dumps([{n: 1} for n in range(10**5)]).encode(), "cells"
    ),
    "a workbook with one tag of 50 MB": Oversize(
        "instance.xlsx", lambda: raw_workbook(f"<c {'a' * 5 * 10**7}='1'/>"), "one XML tag"
    ),
    "a workbook that unpacks to 3 GiB": Oversize("instance.xlsx", gigabytes_workbook, "unpacks"),
    "the same, stating a false size": Oversize(
        "instance.xlsx", lambda: gigabytes_workbook(1000), "damaged"
    ),
    "a workbook of nested entities": Oversize("instance.xlsx", entity_workbook, "damaged"),
    "a workbook of nested tags": Oversize(
        "instance.xlsx", lambda: raw_workbook("<a>" * 10**6), "levels"
    ),
    "a workbook of 15 million empty cells": Oversize(
        "instance.xlsx", lambda: raw_workbook("<c/>" * 15 * 10**6), "tags"
    ),
    "a workbook with 100,000 cells in its last column": Oversize(
        "instance.xlsx", far_column_workbook, "cells"
    ),
    "a workbook of 300,000 rows": Oversize(
        "instance.xlsx", lambda: raw_workbook(row_xml(["1"]) * 300_000), "rows"
    ),
}


def command_for(path):
    """The arguments of a command that reads `path` as the kind of file that its stem names."""
    if path.stem == "claim":
        return ["verify", str(EXAMPLES / "example-3.2.json"), str(path)]
    return ["solve", str(path)]
