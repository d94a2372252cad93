"""One HTML page that holds everything, and loads nothing from anywhere."""

import shlex
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files

from exactefs.explanation import explain
from exactefs.model.comparisons import Comparison
from exactefs.model.numbers import exact_text
from exactefs.model.solution import Solution
from exactefs.report.blocks import Block, Text
from exactefs.report.comparisons import comparison_blocks
from exactefs.report.decimals import in_decimals
from exactefs.report.explanations import slack_legend, view_blocks
from exactefs.report.html import as_fragment, escaped, escaped_plainly
from exactefs.report.instances import instance_blocks
from exactefs.report.pictures import can_draw, plot
from exactefs.report.solutions import solution_blocks

Drawer = Callable[[Sequence[Block]], str]

CERTIFICATE_NAME = "certificate.jsonl.gz"
LARGEST_ATTACHMENT = 16 * 2**20
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


@dataclass(frozen=True)
class PageProof:
    """What a reader needs in order to check the page's contract."""

    instance_file: str | None  # its name without folders; None for standard input
    dropped: bool  # whether unprofitable tasks were left out
    certificate_file: str  # likewise without folders
    certificate: bytes | None  # None if it is too large to attach


def as_page(solution: Solution, comparison: Comparison, evidence: PageProof, decimal: bool) -> str:
    def shown(blocks: Sequence[Block]) -> str:
        return as_fragment(in_decimals(blocks) if decimal else blocks)

    title = f"Fair contracts for {evidence.instance_file or 'one instance'}"
    sections = {
        "Contract": _contract(solution, shown),
        "Comparison": shown(comparison_blocks(comparison)),
        "Pictures": "".join(_pictures(solution, comparison, decimal)),
        "Explanation": _explanation(solution, shown),
        "Instance": shown(instance_blocks(solution.instance)),
        "Proof": "".join(_proof(solution, evidence)),
    }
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
    headline, tasks, agents, *rest = solution_blocks(solution)
    return shown([headline, *rest]) + _columns([shown([tasks]), shown([agents])])


def _columns(fragments: Sequence[str]) -> str:
    return f'<div class="columns">{"".join(fragments)}</div>'


def _explanation(solution: Solution, shown: Drawer) -> str:
    explanation = explain(solution)
    views = [shown(view_blocks(view)) for view in explanation.agents.values()]
    return as_fragment(slack_legend(explanation)) + _columns(views)


def _pictures(solution: Solution, comparison: Comparison, decimal: bool) -> Iterator[str]:
    if not can_draw():
        yield as_fragment([Text(["There are none, because matplotlib was not installed."])])
        return
    from exactefs.report.pictures.canvas import encoded

    instance = solution.instance
    alone = (
        f"Task {instance.tasks[0]} as if it were the only one; the contract above may differ. "
        if len(instance.tasks) > 1
        else ""
    )
    for picture, caption in (
        (
            plot(comparison, decimal=decimal),
            "The revenue under each notion, and of each polynomial method.",
        ),
        (
            plot(solution, decimal=decimal),
            "How much more each agent would gain from a rival's tasks than from its own, before "
            "subsidies. A framed comparison is tight: it is what forces a subsidy at these shares.",
        ),
        (
            plot(instance, decimal=decimal),
            f"{alone}At each share, the agent on the upper envelope takes the task, and each "
            "other agent's subsidy is the second-largest gain. The star marks the best share.",
        ),
    ):
        source = _data_address("image/svg+xml", encoded(picture, "svg"))
        yield (
            f'<figure><img src="{source}" alt="{escaped_plainly(caption)}" '
            f'width="{round(112 * picture.get_figwidth())}">'
            f"<figcaption>{escaped(caption)}</figcaption></figure>\n"
        )


def _proof(solution: Solution, evidence: PageProof) -> Iterator[str]:
    name = evidence.certificate_file
    proves = (
        "the contract above is optimal"
        if solution.status == "optimal"
        else "the contract above is fair, and that none earns more than the proved bound"
    )
    yield f"<p>The certificate proves that {proves}. It does not cover the comparison. "
    if evidence.certificate is None:
        yield "It is too large for this page: <code>--certificate</code> saves it. Then run</p>"
    else:
        source = _data_address("application/octet-stream", evidence.certificate)
        link = f'<a download="{escaped_plainly(name)}" href="{source}">{escaped(name)}</a>'
        yield f"Save {link} from this page, and run</p>"
    budget = [] if solution.budget is None else ["--budget", exact_text(solution.budget)]
    command = ["exactefs", "check", name, *budget]
    if evidence.instance_file is not None:
        command += ["--instance", evidence.instance_file]
        command += ["--drop-unprofitable"] * evidence.dropped
    yield f"<pre>{escaped(shlex.join(command))}</pre>"
    yield "<p>or, with only Python and a copy of the folder <code>proofs_check</code>,</p>"
    yield f"<pre>{escaped(shlex.join(['python', '-m', 'proofs_check', name, *budget]))}</pre>"


def _data_address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{b64encode(data).decode()}"
