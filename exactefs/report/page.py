"""One HTML page that holds everything, and loads nothing from anywhere."""

import shlex
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from exactefs.api.explain import explain
from exactefs.documents.forms import jsonable
from exactefs.model.comparisons import Comparison
from exactefs.model.solution import Solution
from exactefs.report.describe import describe
from exactefs.report.explanations import each_view, slack_legend
from exactefs.report.layout.blocks import Block, Text
from exactefs.report.layout.decimals import in_decimals
from exactefs.report.layout.html import as_fragment, escaped, escaped_plainly
from exactefs.report.pictures import can_draw, plot

if TYPE_CHECKING:
    from exactefs.model.parametric.results import PiecewiseComparison, PiecewiseSolution

    AnySolution = Solution | PiecewiseSolution
    AnyComparison = Comparison | PiecewiseComparison

Drawer = Callable[[Sequence[Block]], str]

CERTIFICATE_NAME = "certificate.jsonl.gz"
LARGEST_ATTACHMENT = 16 * 2**20
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


@dataclass(frozen=True)
class PageProof:
    """What a reader needs in order to check the page's contract."""

    instance_file: str | None  # its name without folders; None for standard input
    instance_flags: Sequence[str]  # that made the instance of that file
    certificate_file: str  # likewise without folders
    certificate: bytes | None  # None if it is too large to attach


def as_page(
    solution: "AnySolution", comparison: "AnyComparison", evidence: PageProof, decimal: bool
) -> str:
    def shown(blocks: Sequence[Block]) -> str:
        return as_fragment(in_decimals(blocks) if decimal else blocks)

    title = f"Fair contracts for {evidence.instance_file or 'one instance'}"
    pictures = "".join(_pictures(solution, comparison, decimal))
    if isinstance(solution, Solution):
        sections = {
            "Contract": _contract(solution, shown),
            "Comparison": shown(describe(comparison)),
            "Pictures": pictures,
            "Explanation": _explanation(solution, shown),
        }
    else:
        from exactefs.report.piecewise.optima import page_blocks

        assert not isinstance(comparison, Comparison)
        contract, compared, formulas = page_blocks(solution, comparison)
        sections = {
            "Pictures": pictures,
            "Contract": shown(contract),
            "Comparison": shown(compared),
        }
        sections |= {"Formulas": shown(formulas)} if formulas else {}
    sections["Instance"] = shown(describe(solution.instance))
    sections["Proof"] = "".join(_proof(solution, evidence))
    links = " ".join(f'<a href="#{name.lower()}">{name}</a>' for name in sections)
    body = "\n".join(
        f'<section id="{name.lower()}"><h2>{name}</h2>\n{content}\n</section>'
        for name, content in sections.items()
    )
    style = files("exactefs.report").joinpath("page.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escaped_plainly(title)}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{escaped(title)}</h1>
<nav>{links}</nav>
<p class="hint">A decimal with a dotted underline is rounded. Click it for the exact value.</p>
</header>
{body}
<footer>Made by exactefs. The model is that of Castiglioni, Chen and Li,
<cite>Strict Fairness at What Cost? Envy-Free Contracts with Subsidies</cite>.</footer>
</body>
</html>
"""


def _contract(solution: Solution, shown: Drawer) -> str:
    """The figures come first here, since a page is read from the top."""
    if solution.contract is None:
        return shown(describe(solution))
    headline, tasks, agents, *rest = describe(solution)
    return shown([headline, *rest]) + _columns([shown([tasks]), shown([agents])])


def _columns(fragments: Sequence[str]) -> str:
    return f'<div class="columns">{"".join(fragments)}</div>'


def _explanation(solution: Solution, shown: Drawer) -> str:
    if solution.contract is None:
        return as_fragment([Text(["There is no contract to explain."])])
    explanation = explain(solution)
    views = [shown(view) for view in each_view(explanation)]
    return as_fragment(slack_legend(explanation)) + _columns(views)


def _captioned(solution: "AnySolution", comparison: "AnyComparison") -> list[tuple[Any, str]]:
    if not isinstance(solution, Solution):
        jumps = "At a jump, the filled dot is the value that is taken."
        return [
            (solution, f"The revenue of the contracts below, and who owns the tasks. {jumps}"),
            (comparison, "The optimum under each notion."),
        ]
    tasks = solution.instance.tasks
    alone = f"Task {tasks[0]} as if it were the only one; the contract above may differ. "
    return [
        (comparison, "The revenue under each notion, and of each polynomial method."),
        (
            solution,
            "How much more each agent would gain from a rival's tasks than from its own, before "
            "subsidies. A framed comparison is tight: it is what forces a subsidy at these shares.",
        ),
        (
            solution.instance,
            alone
            * (len(tasks) > 1)
            + "At each share, the agent on the upper envelope takes the task, and each other "
            "agent's subsidy is the second-largest gain. The star marks the best share.",
        ),
    ]


def _pictures(solution: "AnySolution", comparison: "AnyComparison", decimal: bool) -> Iterator[str]:
    if not can_draw():
        yield as_fragment([Text(["There are none, because matplotlib was not installed."])])
        return
    from exactefs.report.pictures.canvas import encoded

    for subject, caption in _captioned(solution, comparison):
        if isinstance(subject, Solution) and subject.contract is None:
            continue
        picture = plot(subject, decimal=decimal)
        source = _data_address("image/svg+xml", encoded(picture, "svg"))
        yield (
            f'<figure><img src="{source}" alt="{escaped_plainly(caption)}" '
            f'width="{round(112 * picture.get_figwidth())}">'
            f"<figcaption>{escaped(caption)}</figcaption></figure>\n"
        )


def _proof(solution: "AnySolution", evidence: PageProof) -> Iterator[str]:
    name = evidence.certificate_file
    if not isinstance(solution, Solution):
        proves = "each contract above is optimal on the whole of its piece"
    elif solution.status == "optimal":
        proves = "the contract above is optimal"
    elif solution.status == "infeasible":
        proves = "no fair contract exists"
    elif solution.contract is None:
        proves = "no fair contract earns more than the proved bound"
    else:
        proves = "the contract above is fair, and that none earns more than the proved bound"
    yield f"<p>The certificate proves that {proves}. It does not cover the comparison. "
    if evidence.certificate is None:
        yield "It is too large for this page: <code>--certificate</code> saves it. Then run</p>"
    else:
        source = _data_address("application/octet-stream", evidence.certificate)
        link = f'<a download="{escaped_plainly(name)}" href="{source}">{escaped(name)}</a>'
        yield f"Save {link} from this page, and run</p>"
    flags = [] if solution.budget is None else ["--budget", str(jsonable(solution.budget))]
    if solution.weights is not None:
        flags += ["--weights", ",".join(jsonable(solution.weights).values())]
    command = ["exactefs", "check", name, *flags]
    if evidence.instance_file is not None:
        command += ["--instance", evidence.instance_file, *evidence.instance_flags]
    yield f"<pre>{escaped(shlex.join(command))}</pre>"
    yield "<p>or, with only Python and a copy of the folder <code>proofs_check</code>,</p>"
    yield f"<pre>{escaped(shlex.join(['python', '-m', 'proofs_check', name, *flags]))}</pre>"


def _data_address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{b64encode(data).decode()}"
