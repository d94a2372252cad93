import re

import pandas as pd
import pytest

from exactefs import Claim, Contract, Instance, read_claim, read_instance
from exactefs.files.sheets.latex_cells import plain_text
from exactefs.paper.families import random_instance
from exactefs.report.instances import instance_blocks
from exactefs.report.layout.latex import as_latex
from exactefs.tex import read
from tests.files.samples import CLEAN, INPUTS, PILOT, refusal
from tests.support import DATA

FRAME = pd.read_csv(INPUTS / "clean.csv")
PAPER = r"""\documentclass{article}
\begin{document}
Costs are 50\% lower. % \begin{tabular}{l} a draft
\begin{table}[t]\centering\caption{The costs of a made-up pilot}\label{pilot}
\begin{tabular}{@{}ll*{3}{r}@{}} \toprule
\textbf{Agent $i$} & {\bf Task} $k$ & $p_{i,k}$ & Cost ($c_{ik}$) & \(r_k\) \\ \midrule
\multirow{3}{*}{Zo\"e} & audit & $\frac{1}{10}$ & 0.1 & \$12 \\
 & label & $\tfrac15$ & \cellcolor{gray}\textbf{.2} & $8$ \\
% & old & 1 & 0 & 99 \\
 & review & 30\% & $5\times10^{-2}$ & \nicefrac{9}{2} \\ \cmidrule(lr){1-5}
Ren\'{e} & audit & $\dfrac{9}{10} = 0.9$ & \phantom{0}5 & 12 \\[2pt]
Ren{\'e} & \emph{label} & $0{,}85$ & $\mathbf{3}$ & 8 \\
Ren\'e & review & \num{0.95} & 2\footnote{of 7} & 4.5
\\ \bottomrule
\end{tabular}\end{table}\end{document}"""
GROUPED = r"""\begin{tabular}{l|ccc|ccc}\hline
 & \multicolumn{3}{c|}{Probability} & \multicolumn{3}{c}{Cost} \\ \cline{2-7}
Agent & audit & label & review & audit & label & review \\ \hline\hline
Zoë & .1 & .2 & .3 & .1 & .2 & .05 \\ René & .9 & .85 & .95 & 5 & 3 & 2 \\ \hline
Reward & 12 & 8 & 4.5 \\ \end{tabular}"""
MATRICES = r"""Let
\[ p = \begin{pmatrix} \frac1{10} & \frac15 & 0.3 \\ .9 & .85 & .95 \end{pmatrix},
\quad c = \left(\begin{array}{ccc} .1 & .2 & .05 \\ 5 & 3 & 2 \end{array}\right), \quad
r = \begin{bmatrix} 12 & 8 & \frac{9}{2} \end{bmatrix}. \]"""


def captioned(quantity):
    table = FRAME.pivot_table(quantity, "agent", "task", sort=False)
    return table.rename_axis(index=None, columns=None).to_latex(caption=f"The {quantity} by task")


SAME = {
    "a paper": PAPER,
    "grouped columns": GROUPED,
    "rows alone": CLEAN.replace(",", " & ").replace("\n", " \\\\\n"),
    "pandas": FRAME.to_latex(),
    "pandas with an index": FRAME.set_index(["agent", "task"]).to_latex(),
    "pandas, wide": FRAME.pivot(index="agent", columns="task").iloc[::-1].to_latex(),
    "a longtable": FRAME.to_latex(longtable=True, index=False),
    "captions": "".join(map(captioned, ("probability", "cost", "reward"))),
}


@pytest.mark.parametrize("name", SAME)
def test_a_table_of_a_paper_is_read(name, save):
    assert read_instance(save(SAME[name], "table.tex")) == PILOT


def test_matrices_in_a_formula_are_read(save):
    assert read_instance(save(MATRICES)) == Instance(PILOT.reward, PILOT.probability, PILOT.cost)


def test_a_contract_is_read_from_a_table(save):
    text = r"\begin{tabular}{lll}task & owner & $\alpha_k$\\ $t_1$ & $a_2$ & $\frac35$\\ \hline "
    text += r"\multicolumn{2}{l}{Revenue} & $\frac{39}{200}$\end{tabular}"
    assert read_claim(save(text)) == Claim("39/200", Contract({"t1": "a2"}, {"t1": "3/5"}))


NAMES = ["<b>x</b>", "[red]y", "a_b & 50%", "$z$", "李", "#1", '"q"~^\\', "Total", "x--y", "{*}"]


def varied(agents, tasks):
    probability = [[f"{1 + i}/{41 + k}" for k in range(tasks)] for i in range(agents)]
    cost = [[f"{k}/{100 + i * i}" for k in range(tasks)] for i in range(agents)]
    return [f"{7 + k}/3" for k in range(tasks)], probability, cost


@pytest.mark.parametrize(
    "instance",
    [
        PILOT,
        Instance(*varied(3, 4)),
        Instance(*varied(40, 1)),
        Instance(*varied(22, 35)),
        Instance(*varied(2, 5), NAMES[6:8], NAMES[:5]),
        Instance(*varied(10, 10), NAMES, NAMES),
        Instance(*varied(4, 4), range(4), range(4)),
        random_instance("tiered", 6, 20, 1),
    ],
    ids=lambda instance: f"{len(instance.agents)}x{len(instance.tasks)}",
)
def test_our_own_tables_read_back(instance, save):
    assert read_instance(save(as_latex(instance_blocks(instance)))) == instance


@pytest.mark.parametrize(("agents", "tasks"), [(3, 4), (24, 2)])
def test_the_tables_of_the_first_release_read_back(agents, tasks):
    path = DATA / "released" / f"show-{agents}x{tasks}.tex"
    assert read_instance(path) == Instance(*varied(agents, tasks))


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"$-\frac{1}{3}$", "-1/3"),
        (r"$\frac{1}{3} \approx 0.33$", "1/3"),
        (r"$p_{1,2} = 10^{-3}$", "1e-3"),
        (r"$1\,000$", "1000"),
        (r"$\frac{1-\delta}{4\delta^2}$", "(1 - delta)/(4*delta^2)"),
        (r"$\frac12\varepsilon(1 - \varepsilon)$", "1/2*epsilon*(1 - epsilon)"),
        (r"\begin{tabular}[c]{@{}c@{}}Success\\probability\end{tabular}", "Success probability"),
    ],
)
def test_a_cell_becomes_plain_text(latex, text):
    assert plain_text(read(latex)) == text


@pytest.mark.parametrize(
    "cell",
    [r"$1\frac{1}{2}$", r"$5^2$", r"5$^{1}$", r"\sout{5}", r"$\approx 5$", r"$5\ldots 1$", "5% x"],
)
def test_a_cell_with_no_sure_value_is_refused(cell, save):
    message = refusal(read_instance, save(PAPER.replace(r"\phantom{0}5", cell)))
    assert re.match(r"line 11\b", message)


def test_a_table_that_does_not_end_is_refused(save):
    assert "line 1: this table does not end" in refusal(read_instance, save(GROUPED[:-14]))
