import pytest

from exactefs.files.instances import read_instance
from tests.files.samples import CLEAN, PILOT, refusal


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_read_without_a_note(encoding, mark, save):
    notes = []
    assert read_instance(save((mark + CLEAN).encode(encoding)), notes=notes.append) == PILOT
    assert not notes


def test_utf_32_is_read_by_its_mark(save):
    assert read_instance(save(CLEAN.encode("utf-32"))) == PILOT


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Zoë", "René")),
        ("cp1252", ("Müßig O’Neill", "ÉLODIE")),
        ("mac_roman", ("Zoë", "René")),
        ("cp850", ("Zoë", "René")),
        ("cp1250", ("Łukasz Wałęsa", "Małgorzata Dąbrowska")),
        ("cp1251", ("Наталья Иванова", "Сергей Петров")),
        ("cp932", ("さくら", "たかし表")),
        ("cp949", ("첫째 사람", "둘째 사람")),
        ("gb18030", ("伏层坤焚", "René")),
        ("gb18030", ("第一个工人", "我们的经理")),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_reported(encoding, names, save):
    notes = []
    text = CLEAN.replace("Zoë", names[0]).replace("René", names[1])
    instance = read_instance(save(text.encode(encoding)), notes=notes.append)
    assert (instance.agents, instance.cost) == (names, PILOT.cost)
    assert f"read in the code page {encoding}" in notes[0]


def test_a_currency_sign_in_a_code_page_is_read(save):
    assert read_instance(save(CLEAN.replace(",12", ",12\xa0€").encode("cp1252"))) == PILOT


def test_a_line_in_another_encoding_is_named(save):
    content = CLEAN.encode() + "Zoë,extra,1,0,1\n".encode("cp1252")
    assert refusal(read_instance, save(content)).startswith("line 8: this line is not UTF-8")


def test_cut_off_utf_16_is_refused(save):
    assert "not valid UTF-16" in refusal(read_instance, save(CLEAN.encode("utf-16")[:-1]))
