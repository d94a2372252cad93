import base64
import html
import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from exactefs.cli import report
from tests.report.samples import AWKWARD, HARD, NAMES, saved
from tests.support import EXAMPLES

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

# The page allows no script, so a frame around it measures what the browser made of it.
FRAME = """<iframe src="page.html" width="1000" height="800"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, all = (query) => [...page.querySelectorAll(query)];
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title,
    headings: all("h2").map((h) => h.innerText),
    cells: all("td").map((cell) => cell.innerText),
    markup: all("b, script").length,
    pictures: all("img").map((img) => img.naturalWidth > 0),
    clipped: all("html, .table").filter((box) => box.scrollWidth > box.clientWidth).length,
  });
};
</script>"""


def in_chromium(folder):
    (folder / "frame.html").write_text(FRAME)
    command = [
        *(CHROMIUM, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
        *(f"--user-data-dir={folder / 'profile'}", "--allow-file-access-from-files"),
        *("--dump-dom", (folder / "frame.html").as_uri()),
    ]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1]))


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_a_browser_shows_every_part_with_awkward_names_as_text(cli, tmp_path):
    assert cli("report", saved(AWKWARD, Path("<i>.json")), "--out", "page.html").code == 0
    seen = in_chromium(tmp_path)
    assert seen["title"] == "Fair contracts for <i>.json"
    assert seen["headings"] == [
        "Contract",
        "Comparison",
        "Pictures",
        "Explanation",
        "Instance",
        "Proof",
    ]
    assert set(NAMES) <= set(seen["cells"])
    assert (seen["markup"], seen["clipped"], seen["pictures"]) == (0, 0, [True] * 3)


def check_as_the_page_says(cli, page):
    name, data = re.search(r'download="(.*?)" href="data:.*?,(.*?)"', page).groups()
    Path(name).write_bytes(base64.b64decode(data))
    program, *arguments = shlex.split(html.unescape(re.search("<pre>(.*?)</pre>", page)[1]))
    assert program == "exactefs"
    return cli(*arguments)


def test_the_page_loads_nothing_and_its_command_accepts_its_certificate(cli, tmp_path):
    source = shutil.copy(EXAMPLES / "example-3.2.json", tmp_path / "my team.json")
    page = cli("report", source, "--fairness", "eps-ef", "--epsilon", 0).out
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    assert str(tmp_path) not in page
    checked = check_as_the_page_says(cli, page)
    assert checked.code == 0
    assert "9/1000" in checked.out
    assert "my team.json" in checked.out


def test_an_unfinished_page_exits_3_and_never_says_optimal(cli):
    result = cli("report", saved(HARD, Path("hard.json")), "--time-limit", 0)
    assert result.code == 3
    assert "Best contract found" in result.out
    assert "is optimal" not in result.out
    assert check_as_the_page_says(cli, result.out).code == 3


def test_a_certificate_too_large_for_the_page_is_kept_as_a_file(cli, monkeypatch):
    monkeypatch.setattr(report, "LARGEST_ATTACHMENT", 10)
    page = cli("report", EXAMPLES / "example-3.2.json", "--certificate", "proof.jsonl").out
    assert "download=" not in page
    assert "exactefs check proof.jsonl" in page
    assert cli("check", "proof.jsonl").code == 0


def test_with_no_limit_the_contract_is_solved_once_and_the_comparison_is_cut_short(
    cli, monkeypatch
):
    monkeypatch.setattr(report, "COMPARISON_SECONDS", 0)
    result = cli("report", EXAMPLES / "team.csv", "--fairness", "EFX")
    assert result.code == 3
    assert "Optimal contract under EFX" in result.out
    assert "EF1" in (unfinished := re.search(r"Not finished: (.*?)\. ", result.out)[1])
    assert "EFX" not in unfinished
