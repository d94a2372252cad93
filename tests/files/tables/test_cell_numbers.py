from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

from exactefs.files.instances import read_instance
from tests.files.samples import refusal


def table(reward, cost="0", probability="1", delimiter=",", heading="probability"):
    rows = [["agent", "task", heading, "cost", "reward"], ["a", "t", probability, cost, reward]]
    return "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in rows)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, "1234.5") for text in ("1,234.50", "1.234,5", "1 234,5", "1\u202f234,5 €")],
        *[(text, "1234.5") for text in ("CHF 1'234.50", "$1,234.5", "1,2345E+03", "１２３４．５")],
        *[(text, "1234567") for text in ("1,234,567", "1.234.567", "1 234 567 kr")],
        *[(text, "12") for text in ("US$12", "12€", "£ 12.00", "12 USD", "+12", "1200 %")],
        *[(text, "1/8") for text in ("0,125", ",125", "12,5%", "$1/8", "1 / 8", "\u200b0.125")],
        ("1.250", "5/4"),
        ("1250,125", "1250.125"),
    ],
)
def test_a_number_with_one_reading_is_read(text, value, save):
    assert read_instance(save(table(text))).reward == (Fraction(value),)


@pytest.mark.parametrize(
    ("text", "cost", "delimiter", "value"),
    [
        ("1,250", "0,5", ";", "5/4"),
        ("1,250", "1,000.5", ",", "1250"),
        ("1.250", "1.000,5", ";", "1250"),
        ("1.250", "0.5", ";", "5/4"),
    ],
)
def test_the_other_numbers_may_settle_three_decimals(text, cost, delimiter, value, save):
    assert read_instance(save(table(text, cost, delimiter=delimiter))).reward == (Fraction(value),)


@pytest.mark.parametrize(
    ("text", "cost", "delimiter"),
    [
        ("1,250", "0", ","),
        ("$1,250", "0.5", ","),
        ("1,250", "0", ";"),
        ("1,250", "2,500", "\t"),
        ("1.250", "0", ";"),
        ("1.250", "0,5", ";"),
    ],
)
def test_three_decimals_or_thousands_are_never_guessed(text, cost, delimiter, save):
    message = refusal(read_instance, save(table(text, cost, delimiter=delimiter)))
    assert message.startswith("line 2, ")
    assert "is ambiguous" in message


@pytest.mark.parametrize("text", ["1,2,3", "1.2.3", "12,34.5", "1 1/2", "(5)", "5k", "$", "50¢"])
def test_a_malformed_number_is_refused(text, save):
    assert "line 2, reward: " in refusal(read_instance, save(table(text)))


@pytest.mark.parametrize("text", ["3-Jan", "01. Mrz", "Jan-50", "1/3/2026", "2026-01-03", "1月3日"])
def test_a_fraction_that_became_a_date_is_named(text, save):
    message = refusal(read_instance, save(table("1", probability=text)))
    assert message.startswith(f"line 2, probability: {text!r} is a date.")


def test_a_sign_before_a_currency_is_kept(save):
    assert "-5 is negative" in refusal(read_instance, save(table("-$5")))


def test_currencies_cannot_be_mixed(save):
    assert "is in €, but line 2, cost is in $" in refusal(read_instance, save(table("5€", "$1")))


def test_a_probability_has_no_currency(save):
    assert "cannot be in $" in refusal(read_instance, save(table("5", probability="$1")))


@pytest.mark.parametrize("text", ["85", "85%"])
def test_a_heading_may_say_percent(text, save):
    instance = read_instance(save(table("1", probability=text, heading="Probability (%)")))
    assert instance.probability == ((Fraction(17, 20),),)


def test_small_numbers_under_a_percent_heading_are_ambiguous(save):
    path = save(table("1", probability="0.85", heading="p [%]"))
    assert "the heading says percent" in refusal(read_instance, path)


def test_an_unknown_unit_is_reported(save):
    notes = []
    read_instance(save(table("1").replace("cost", "cost (cents)")), notes=notes.append)
    assert "the unit 'cents' is not applied" in notes[0]


@given(
    whole=st.integers(0, 10**9),
    decimals=st.text("0123456789", min_size=1, max_size=5),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")]),
    currency=st.sampled_from(["{}", "${}", "{} €"]),
)
def test_a_number_in_the_style_of_its_file_is_exact(
    tmp_path_factory, whole, decimals, marks, currency
):
    thousands, point = marks
    text = currency.format(f"{whole:,}".replace(",", thousands) + point + decimals)
    path = tmp_path_factory.getbasetemp() / "styled.csv"
    path.write_text(table(text, cost=f"0{point}5", delimiter=";"), encoding="utf-8")
    assert read_instance(path).reward == (Fraction(f"{whole}.{decimals}"),)
