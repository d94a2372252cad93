import re
import unicodedata
from fractions import Fraction

import pandas as pd
import pytest

from exactefs import Instance
from exactefs.files.instances import read_instance
from tests.files.samples import BLOCKS, CLEAN, INPUTS, PILOT, refusal

HEADER, *ROWS = CLEAN.splitlines()
MATRICES = BLOCKS.split("reward")[0]
SQUARE = "probability\n,x,y\nA,1,1\nB,1,1\ncost\n,x,y\nA,0,0\nB,0,0\n"


def each_line(change, text=CLEAN):
    return "\n".join(map(change, text.splitlines()))


def german(text):
    return text.replace(",", ";").replace(".", ",")


SAME = {
    "carriage returns": CLEAN.replace("\n", "\r"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "a declared separator": "sep=;\n" + german(CLEAN),
    "a Markdown table": each_line(
        lambda line: f"| {line.replace(',', ' | ')} |", CLEAN.replace("\n", "\n-,:-:,-,-,-\n", 1)
    ),
    "a title full of other delimiters": "a;b;c;d;e;f|g\th\n" + CLEAN,
    "padded quotes": each_line(lambda line: " , ".join(f'"{cell}"' for cell in line.split(","))),
    "no-break spaces": CLEAN.replace(",", "\xa0,\xa0"),
    "columns reversed": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "other headings": CLEAN.replace(HEADER, "AGENT,Task_ID,Success probability,Cost ($),Rewards:"),
    "a letter beside its word": each_line(lambda line: line + (",c" if line == HEADER else ",9")),
    "a note over two lines": each_line(lambda line: line + ',"a,\n""b"""'),
    "a margin": each_line(lambda line: f",,{line},,"),
    "a comma after each row": each_line(lambda line: line + "," * (line != HEADER)),
    "two files joined": "\n".join([HEADER, *ROWS[:3], "\ufeff" + HEADER, *ROWS[3:]]),
    "comments": CLEAN.replace("René,audit", "# the second\nRené,audit"),
    "a total and a footer": CLEAN + "Total,,3.3,10.35,49\n\nSource: made up\n",
    "merged agent cells": re.sub(r"(Zoë|René)(,label|,review)", r"\2", CLEAN),
    "rewards once, commas left off": re.sub(r"(René.*),[\d.]+\n", r"\1\n", CLEAN),
    "a reward on a row of its own": CLEAN.replace(",12\n", ",\n") + ",audit,,,12",
    "one reward spelt two ways": CLEAN.replace("2,4.5", "2,9/2"),
    "accents in two forms": CLEAN.replace("Zoë", unicodedata.normalize("NFD", "Zoë"), 1),
    "rewards in a table of their own": each_line(lambda line: line.rsplit(",", 1)[0])
    + "\n\ntask,reward\nreview,4.5\naudit,12\nlabel,8",
    "blocks with semicolons": german(BLOCKS),
    "blocks without gaps": BLOCKS.replace("\n\n", "\n"),
    "blocks titled by letter": BLOCKS.replace("probability", "p").replace("cost", "C"),
    "titles in the corners": BLOCKS.replace("y\n,", "y,").replace("t\n,", "t,"),
    "no corner cells": BLOCKS.replace("\n,audit", "\naudit"),
    "labelled corners": BLOCKS.replace("\n,audit", "\nagent,audit"),
    "subtitles": BLOCKS.replace("cost\n", "cost\nin dollars\n"),
    "a header in capitals": BLOCKS.replace("cost\n,audit,label", "cost\n,AUDIT,Label"),
    "a block of something else": MATRICES + "hours\n,audit,label,review\nZoë,1,2,3\n"
    "reward\naudit,label,review\n12,8,4.5",
    "a column of remarks": BLOCKS.replace(
        "review\nZoë,0.1,0.2,0.05", "review,why\nZoë,.1,.2,.05,new"
    ),
    "rewards first": BLOCKS[len(MATRICES) :] + MATRICES,
    "rewards down": MATRICES + "reward\nlabel,8\naudit,12\nreview,4.5",
    "rewards from a pandas series": MATRICES + "reward\n,0\nlabel,8\naudit,12\nreview,4.5",
    "rewards in a labelled row": MATRICES + "reward\n,review,label,audit\nreward,4.5,8,12",
    "rewards as the last row of a block": MATRICES.rstrip() + "\nreward,12,8,4.5",
    "rewards for each agent": MATRICES + "reward\n,audit,label,review\nZoë,12,8,4.5\nRené,12,8,",
    "blocks side by side": "probability,,,,,cost\n,audit,label,review,,,label,audit,review\n"
    "Zoë,.1,.2,.3,,René,3,5,2\nRené,.9,.85,.95,,Zoë,.2,.1,.05\n" + BLOCKS[len(MATRICES) :],
}


@pytest.mark.parametrize("name", SAME)
def test_other_ways_of_saving_give_the_same_instance(name, save):
    assert read_instance(save(SAME[name])) == PILOT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace(",5,", ",-5,"), "line 5, cost: -5 is negative."),
        (CLEAN.replace(",5,", ",,"), "line 5, cost: a number is missing."),
        (CLEAN.replace(",5,", ",NaN,"), "line 5, cost: 'NaN' is not a number."),
        (CLEAN.replace(",5,", ",5/0,"), "line 5, cost: '5/0' has a zero denominator."),
        (CLEAN.replace(",5,", ",1,250,"), "line 5: found 6 cells, but the header has 5."),
        (CLEAN.replace(",5,", ","), "line 5: found 4 cells, but the header has 5."),
        (f"{HEADER},note\na,t,1,0,1,250,\nb,u,1,0,1,", "line 2: found 7 cells"),
        (f"{HEADER},note\na,t,1,0,1,250,\nb,t,1,0,1,250,", "line 2: found 7 cells"),
        (CLEAN.replace("René,label", '"René,label'), 'line 6: a quote (") opens a cell'),
        (CLEAN.replace("René,label", "René,"), "appear twice"),
        (CLEAN.replace("Zoë,audit", ",audit"), "line 2, agent: the name is missing."),
        (CLEAN.replace("René,label", "RENÉ,label"), "line 6: the agents 'RENÉ' and 'René' look"),
        (CLEAN.replace("René,label", "René,label."), "line 6: the tasks 'label.' and 'label' look"),
        (CLEAN.replace("probability", "probabilty"), "Is 'probabilty' meant to be 'probability'?"),
        (CLEAN.replace("agent", "who"), "line 1: the header has no column 'agent'."),
        (CLEAN.replace("reward", "costs"), "line 1: two columns give the cost"),
        (CLEAN.replace(",8\n", ",\n"), "task 'label' has no reward."),
        ("\n".join(ROWS), "no header was found."),
        (HEADER, "the table has a header but no rows."),
        (MATRICES, "no block or sheet is titled 'reward'."),
        (BLOCKS.replace("René,5", "Rene,5"), "unknown agent 'Rene'. Did you mean 'René'?"),
        (BLOCKS.replace("René,5,3,2\n", ""), "agent 'René' has no cost for task 'audit'."),
        (BLOCKS.replace("René,5,3,2", "René,5,3"), "line 9, cost for 'review': a number is"),
        (BLOCKS.replace("René,5,3,2", "René,5,3,2,1"), "line 9, cost: '1' has no name above it"),
        (BLOCKS.replace("René,5", "Zoë,5"), "line 9: agent 'Zoë' and task 'audit' appear twice"),
        (BLOCKS.replace("review", "audit", 1), "the name 'audit' appears twice."),
        (BLOCKS.replace("\naudit", "\naudits"), "line 13, reward: unknown task 'audits'."),
        (SQUARE.replace(",x,y\nA,0,0\nB", ",A,B\nx,0,0\ny"), "agents go down the side"),
        (SQUARE.replace(",1\n", ",3-Jan\n") + "reward\nx,y\n1,2", "'3-Jan' is a date."),
        (SQUARE + "reward\nA,B\n1,2", "'A' is an agent, and rewards belong to tasks."),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cause(text, message, save):
    assert message in refusal(read_instance, save(text))


def test_a_pair_without_a_row_can_be_neither_taken_nor_envied():
    notes = []
    instance = read_instance(INPUTS / "missing-pair.csv", notes=notes.append)
    task = instance.tasks.index("audit")
    assert (instance.probability[0][task], instance.cost[0][task]) == (0, 1)
    assert len(notes) == 1
    assert "1 pair has no numbers, such as agent 'Zoë' with task 'audit'" in notes[0]


def test_a_pair_left_empty_in_both_blocks_is_a_pair_without_a_row(save):
    instance = read_instance(save(BLOCKS.replace("Zoë,0.1", "Zoë,")))
    assert (instance.probability[0][0], instance.cost[0][0]) == (0, 1)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CLEAN, None),
        (BLOCKS, None),
        (SAME["merged agent cells"], "line 3, agent: an empty cell repeats the name above, 'Zoë'."),
        (SAME["a total and a footer"], "line 8: the row 'Total' is not data and was skipped"),
        (SAME["a header in capitals"], "'AUDIT' is read as the task 'audit'."),
        (SAME["a block of something else"], "the table under 'hours' was skipped."),
        (SAME["a column of remarks"], "have no numbers and were not read: 'why'."),
        (BLOCKS.replace("René", "Average"), "'Average' is read as one of the agents."),
    ],
)
def test_nothing_is_guessed_without_a_note(text, note, save):
    notes = []
    read_instance(save(text), notes=notes.append)
    assert [note in message for message in notes] == ([True] if note else [])


@pytest.mark.parametrize("rewards", ["x,y\n2,3", "x,2\ny,3", "y,x\n3,2"])
def test_two_rewards_may_run_across_or_down(rewards, save):
    assert read_instance(save(f"{SQUARE}reward\n{rewards}")).reward == (2, 3)


@pytest.mark.parametrize("reward", ["t\n5", "t,5", ",t\n,5", "task,reward\nt,5", ",t\nreward,5"])
def test_blocks_may_have_one_task(reward, save):
    text = f"probability\n,t\nA,1\nB,1/2\n\ncost\n,t\nB,3\nA,4\n\nreward\n{reward}"
    assert read_instance(save(text)) == Instance([5], [[1], ["1/2"]], [[4], [3]], ["A", "B"], ["t"])


def test_names_may_be_numbers_or_the_letters_of_headings(save):
    text = "p\n,1,2\nc,1,0\nr,0,1\n\nc\n,2,1\nr,3,4\nc,5,6\n\nr\n1,2\n7,8"
    expected = Instance([7, 8], [[1, 0], [0, 1]], [[6, 5], [4, 3]], ["c", "r"], ["1", "2"])
    assert read_instance(save(text)) == expected


def test_rewards_may_equal_the_names_of_their_tasks(save):
    text = "p\n,1,2,3\nA,1,1,1\nc\n,1,2,3\nA,0,0,0\nr\n3,1,2\n3,1,2"
    assert read_instance(save(text)).reward == (1, 2, 3)


def test_names_that_differ_in_case_are_distinct_where_both_have_rows(save):
    assert read_instance(save(f"{HEADER}\na,t,1,0,1\nA,t,1,0,1")).agents == ("a", "A")


@pytest.mark.parametrize("form", ["long", "indexed", "sheets"])
def test_what_pandas_writes_is_read(form, tmp_path):
    frame, path = pd.read_csv(INPUTS / "clean.csv"), tmp_path / "pilot.xlsx"
    with pd.ExcelWriter(path) as book:
        if form == "sheets":
            for name in ("probability", "cost"):
                table = frame.pivot_table(name, "agent", "task", sort=False)
                table.to_excel(book, sheet_name=name.title())
            frame.groupby("task")["reward"].first().to_excel(book, sheet_name="Rewards")
        else:
            (frame if form == "long" else frame.set_index(["agent", "task"])).to_excel(book)
    assert read_instance(path) == PILOT


def test_a_float_that_pandas_wrote_with_an_exponent_is_exact(save):
    assert read_instance(save(f"{HEADER}\na,t,1,7.3e-05,1")).cost == ((Fraction(73, 10**6),),)
