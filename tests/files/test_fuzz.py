"""Any input gives a result or an InputError. benchmarks/fuzz.py searches at greater length."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings, strategies as st

from exactefs import InputError
from exactefs.files.claims import read_allocation, read_claim
from exactefs.files.instances import read_instance, write_instance
from exactefs.model.numbers import exact_text, to_fraction
from tests.files.samples import BLOCKS, CLEAN, INPUTS, PILOT
from tests.files.workbooks import raw_workbook, row_xml
from tests.support import DATA

FAULTS = DATA / "faults"
HEADINGS = [
    "agent",
    "task",
    "probability",
    "cost",
    "reward",
    "p",
    "c",
    "r",
    "owner",
    "share",
    "subsidy",
    "revenue",
    "fairness",
]
KEYS = [*HEADINGS, "agents", "tasks", "allocation", "shares", "subsidies", "format", "status"]
numerals = st.text("0123456789.,/eE+-%$€' _−٣²", max_size=9)
cells = st.sampled_from(["", "", "0", "1", "0.5", "Zoë", "René", "audit", "label", *HEADINGS])
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | numerals | cells,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(cells, inner, max_size=3),
    max_leaves=6,
)
VALID = [
    json.loads((INPUTS / "bom.json").read_bytes()),
    {"revenue": 1, "allocation": {"audit": "Zoë"}, "shares": {"audit": 1}},
    {},
]
TABLES = [
    CLEAN,
    BLOCKS,
    "task,agent,share,subsidy\naudit,Zoë,1,0\n\nrevenue,1",
    "share\n,audit,label\nZoë,1,\nRené,,1\nsubsidy\nZoë,René\n0,1\nallocation\naudit,Zoë",
]


@st.composite
def edited_tables(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(TABLES)).splitlines()]
    for _ in range(draw(st.integers(1, 4))):
        row = draw(st.sampled_from(rows))
        start = draw(st.integers(0, len(row)))
        row[start : start + draw(st.integers(0, 5))] = draw(st.lists(cells | numerals, max_size=2))
    return "\n".join(map(draw(st.sampled_from(",;\t")).join, rows)).encode()


@st.composite
def edited_bytes(draw, originals):
    content = draw(st.sampled_from(originals))
    start = draw(st.integers(0, len(content)))
    return (
        content[:start] + draw(st.binary(max_size=4)) + content[start + draw(st.integers(0, 4)) :]
    )


SHEET = "".join(row_xml(line.split(",")) for line in CLEAN.splitlines()).encode()
FILES = {
    "bytes": st.binary(max_size=60),
    "json": st.builds(
        lambda valid, changes: json.dumps(valid | changes).encode(),
        st.sampled_from(VALID),
        st.dictionaries(st.sampled_from(KEYS), values, max_size=2),
    ),
    "tables": edited_tables(),
    "damaged files": edited_bytes([path.read_bytes() for path in sorted(INPUTS.iterdir())]),
    "damaged faults": edited_bytes([path.read_bytes() for path in sorted(FAULTS.iterdir())]),
    "damaged sheets": edited_bytes([SHEET]).map(
        lambda xml: raw_workbook(xml.decode(errors="ignore"))
    ),
}


def result_or_none(read, path, **options):
    try:
        return read(path, **options)
    except InputError as error:
        assert str(error).startswith(str(path))
        assert str(error).isprintable()
        return None


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=200)
@given(data=st.data())
def test_any_file_gives_a_result_or_one_line_that_names_it(kind, tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(data.draw(FILES[kind]))
    if claim := result_or_none(read_claim, path, instance=PILOT):
        assert claim.revenue is not None or claim.contract is not None
    if owners := result_or_none(read_allocation, path, instance=PILOT):
        assert set(owners.values()) <= set(PILOT.agents)
    if instance := result_or_none(read_instance, path):
        write_instance(instance, path)
        assert read_instance(path) == instance


@settings(max_examples=500)
@given(
    numerals | st.from_regex(r"[+-]?[0-9]{0,3}[./]?[0-9]{0,3}(e-?[0-9]{1,2})?%?", fullmatch=True)
)
def test_any_text_is_refused_or_read_as_the_standard_library_reads_it(text):
    try:
        number = to_fraction(text, "here")
    except InputError as error:
        assert str(error).startswith("here: ")
        return
    plain = text.replace("−", "-").replace(" ", "")
    assert number == Fraction(plain.removesuffix("%")) / (100 if "%" in plain else 1)
    assert to_fraction(exact_text(number), "here") == number
