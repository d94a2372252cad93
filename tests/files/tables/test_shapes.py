"""Tables in the shapes that pandas, R, numpy and printed pages give them."""

import io
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from exactefs import Instance, read_instance
from tests.files.samples import BLOCKS, CLEAN, INPUTS, PILOT, refusal, with_notes
from tests.files.workbooks import workbook

FRAME = pd.read_csv(INPUTS / "clean.csv")
HEADER = CLEAN.splitlines()[0]
WIDE = FRAME.pivot(index="agent", columns="task").loc[list(PILOT.agents)]
TURNED = FRAME.pivot(index="task", columns="agent").reindex(columns=PILOT.agents, level=1)
INDEXED = FRAME.set_index(["agent", "task"])
P, C = (WIDE[quantity] for quantity in ("probability", "cost"))
R = FRAME.groupby("task")["reward"].first()
PLAIN = Instance(PILOT.reward, PILOT.probability, PILOT.cost)
ORIENTS = ("columns", "records", "split", "index", "table")


def excel(write):
    output = io.BytesIO()
    with pd.ExcelWriter(output, engine="openpyxl") as book:
        write(book)
    return output.getvalue()


def titled(write, reward):
    return f"probability\n{write(P)}\ncost\n{write(C)}\nreward\n{reward}"


def savetxt(matrix):
    output = io.StringIO()
    np.savetxt(output, matrix, fmt="%g")
    return output.getvalue()


def side_by_side(book, row):
    FRAME.drop(columns="reward").to_excel(book, index=False)
    R.iloc[::-1].to_excel(book, startcol=5, startrow=row)


SAME = {
    **{f"JSON by {orient}": FRAME.to_json(orient=orient) for orient in ORIENTS},
    **{
        f"indexed JSON by {orient}": INDEXED.to_json(orient=orient)
        for orient in ORIENTS
        if orient != "records"
    },
    **{
        f"wide JSON by {orient}": WIDE.to_json(orient=orient)
        for orient in ("columns", "split", "index")
    },
    **{
        f"three frames by {orient}": json.dumps(
            {
                "p": json.loads(P.to_json(orient=orient)),
                "c": json.loads(C.iloc[::-1].to_json(orient=orient)),
                "r": json.loads(R.to_json(orient=orient)),
            }
        )
        for orient in ("columns", "split", "index")
    },
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "a dict of lists": json.dumps(FRAME.to_dict("list")),
    "a tight dict": json.dumps(INDEXED.to_dict("tight")),
    "a list of rows": json.dumps([line.split(",") for line in CLEAN.splitlines()]),
    "two header rows": WIDE.to_csv(),
    "two header rows, swapped": WIDE.swaplevel(axis=1).sort_index(axis=1).to_csv(),
    "two header rows, unnamed": WIDE.rename_axis(index=None, columns=[None, None]).to_csv(),
    "two header rows over tasks": TURNED.to_csv(),
    "two merged header rows": excel(WIDE.to_excel),
    "two header rows and a table of rewards": WIDE.drop(columns="reward").to_csv()
    + "\n"
    + R.to_csv(),
    "two header rows and a column of rewards": ",reward,p,,c,\ntask,,Zoë,René,Zoë,René\n"
    "audit,12,.1,.9,.1,5\nlabel,8,.2,.85,.2,3\nreview,4.5,.3,.95,.05,2",
    "two header rows and a row of rewards": ",audit,,label,,review,\nagent,p,c,p,c,p,c\n"
    "Zoë,.1,.1,.2,.2,.3,.05\nRené,.9,5,.85,3,.95,2\nreward,12,,8,,4.5,",
    "tasks down the side": titled(lambda table: table.T.to_csv(), R.to_csv()),
    "tasks down one side only": f"probability\n{P.to_csv()}\ncost\n{C.T.to_csv()}\n{R.to_csv()}",
    "a corner that names both": titled(lambda x: x.T.to_csv(index_label="task\\agent"), R.to_csv()),
    "a corner that heads its row": BLOCKS.replace("\n,audit", "\ntask,audit"),
    "a named series of rewards": titled(
        pd.DataFrame.to_csv, R.rename("x").rename_axis(None).to_csv()
    ),
    "rewards without names": titled(pd.DataFrame.to_csv, "12,8,4.5"),
    "printed": FRAME.to_string(),
    "printed without an index": "A pilot by agent and task\n" + FRAME.to_string(index=False),
    "spaces": CLEAN.replace(",", " ") + "# agent and task are made up, 2 by 3\n",
    "spaces and decimal commas": CLEAN.replace(",", "  ").replace(".", ","),
    "spaces under a hash": "# " + CLEAN.replace(",", " "),
    "blocks with spaces": BLOCKS.replace(",", " "),
    **{
        f"R's table with {name}": FRAME.set_axis(range(1, 7)).to_csv(
            sep=sep, index_label=False, quoting=2
        )
        for name, sep in {"spaces": " ", "tabs": "\t", "commas": ","}.items()
    },
    "NA for repeated rewards": FRAME.assign(reward=FRAME.reward[:3]).to_csv(na_rep="NA"),
    "bold Markdown": CLEAN.replace(HEADER, "**agent**,`task`,*p*,**cost**,__reward__").replace(
        ",", " | "
    ),
    "two tables side by side": excel(lambda book: side_by_side(book, 0)),
    "a second table lower down": excel(lambda book: side_by_side(book, 2)),
}
UNNAMED = {
    "commas": titled(lambda table: table.to_csv(header=False, index=False), "12,8,4.5"),
    "numpy": titled(savetxt, savetxt(R)),
    "a last row of rewards": titled(savetxt, "").rstrip() + " 12 8 4.5",
    "sheets": excel(
        lambda book: [
            table.to_excel(book, sheet_name=name, header=False, index=False)
            for name, table in {"p": P, "c": C, "r": R}.items()
        ]
    ),
    "the keys r, p and c": json.dumps(
        {"r": list(R), "p": P.values.tolist(), "C": C.values.tolist()}
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_another_shape_gives_the_same_instance(name, save):
    assert read_instance(save(SAME[name], "input")) == PILOT


@pytest.mark.parametrize("name", UNNAMED)
def test_matrices_without_names_get_the_default_ones(name, save):
    assert read_instance(save(UNNAMED[name], "input")) == PLAIN


@pytest.mark.parametrize(
    ("options", "reward", "agents", "tasks"),
    [
        ({"index": False}, "audit,label,review\n12,8,4.5", None, PILOT.tasks),
        ({"index": False}, "12\n8\n4.5", None, PILOT.tasks),
        ({"header": False}, "12,8,4.5", PILOT.agents, None),
    ],
)
def test_matrices_may_name_one_side_only(options, reward, agents, tasks, save):
    instance = read_instance(save(titled(lambda table: table.to_csv(**options), reward)))
    assert instance == Instance(PILOT.reward, PILOT.probability, PILOT.cost, agents, tasks)


@pytest.mark.parametrize("index", [True, False])
def test_pandas_default_labels_are_not_numbers_of_the_instance(index, save):
    rewards = pd.Series(R.values).to_csv() if index else "0,1,2\n12,8,4.5"
    text = titled(lambda table: pd.DataFrame(table.values).to_csv(index=index), rewards)
    instance = read_instance(save(text))
    assert (instance.reward, instance.cost) == (PILOT.reward, PILOT.cost)


@pytest.mark.parametrize(
    "text",
    [
        "agent,probability,cost,reward\na1,0.1,1,9\na2,0.5,2,9",
        "agent,p,c\na1,0.1,1\na2,0.5,2\nreward,9",
        "p\n0.1\n0.5\nc\n1\n2\nr\n9",
    ],
)
def test_one_task_needs_no_name(text, save):
    assert read_instance(save(text)) == Instance([9], [[0.1], [0.5]], [[1], [2]])


def test_a_first_row_that_is_the_same_in_both_blocks_is_still_data(save):
    instance = read_instance(save("p\nA,0.5\nB,1\nc\nA,0.5\nB,2\nr\n9"))
    assert instance == Instance([9], [[0.5], [1]], [[0.5], [2]], ["A", "B"])


def test_aligned_columns_may_hold_names_with_spaces(save):
    text = "agent    task  p    c  r\nAna Lee  x     0.5  1  4\n"
    assert read_instance(save(text)).agents == ("Ana Lee",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace(",", " ").replace("Zoë", "Zoë Li"), "line 2: found 6 cells"),
        (CLEAN.replace(",", " ").replace(" 5 12", " 12"), "write an empty cell as NA"),
        (CLEAN.replace(",5,", ",NA,"), "line 5, cost: 'NA' is not a number"),
        (FRAME.assign(cost=-1).to_json(), "row 1, cost: -1 is negative"),
        (FRAME.to_json(orient="values"), "a table with named columns"),
        ('{"r": [1], "reward": [1]}', "both 'r' and 'reward'"),
        (titled(savetxt, "12 8"), "reward"),
    ],
)
def test_a_shape_with_no_sure_reading_is_refused(text, message, save):
    assert message in refusal(read_instance, save(text, "input"))


@pytest.mark.parametrize("mark", ["NA", "NaN", "n/a", "--"])
def test_a_pair_that_is_marked_as_missing_is_one_without_a_row(mark, save):
    instance, notes = with_notes(read_instance, save(CLEAN.replace("0.1,0.1", f"{mark},{mark}")))
    assert instance == read_instance(INPUTS / "missing-pair.csv").select(tasks=PILOT.tasks)
    assert "1 pair has no numbers" in notes


def test_a_whole_number_is_one_name_with_or_without_its_point(save):
    text = f"{HEADER}\n1,1,1,0,5\n1.0,2.0,1,0,6\n2,1,1,0,5\n2,2,1,0,6"
    instance, notes = with_notes(read_instance, save(text))
    assert (instance.agents, instance.tasks) == (("1", "2"), ("1", "2"))
    assert "'2.0' is read as the task '2'" in notes


def test_numbers_that_both_have_rows_stay_two_names(save):
    instance, notes = with_notes(read_instance, save(f"{HEADER}\n2,t,1,0,5\n2.0,t,1,1,5"))
    assert instance.agents == ("2", "2.0")
    assert "another agent" in notes


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\na,t,0.30000000000000004,0,1",
        f"{HEADER}\na,t,0,1,0.333333333333333".replace(",", ";").replace(".", ","),
        '{"reward": [1], "probability": [[0.30000000000000004]], "cost": [[0]]}',
        FRAME.assign(cost=1 / 3).to_json(),
    ],
)
def test_the_digits_of_a_float_get_a_note(text, save):
    assert with_notes(read_instance, save(text, "input"))[1].count("looks rounded") == 1


@pytest.mark.parametrize(
    ("cells", "costs"), [("B6:C6", [[1, 1], [3, 4]]), ("B6:B7", [[1, 2], [1, 4]])]
)
def test_a_merged_number_stands_for_each_of_its_cells(cells, costs, save):
    rows = [
        ["p", "x", "y"],
        ["A", 1, 1],
        ["B", 1, 1],
        [],
        ["cost", "x", "y"],
        ["A", 1, 2],
        ["B", 3, 4],
        ["reward", 9, 9],
    ]
    path = save(workbook({"data": rows}, lambda sheet: sheet.merge_cells(cells)))
    assert read_instance(path).cost == tuple(tuple(map(Fraction, row)) for row in costs)
