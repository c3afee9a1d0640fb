import html
import json
import os
import re
import shutil
import subprocess

import pytest

from rotorlab.report.document import number
from tests.signals import write_machine

HOSTILE = r"<img src=x onerror=alert(1)>[bold]$\nope$ (g)"

# Added to a copy of the page, to say what the browser made of it.
PROBE = """<script>addEventListener("load", () => {
  const pointer = document.querySelector(".pointer").getBoundingClientRect().left;
  const bands = [...document.querySelectorAll(".band")];
  const under = bands.find(band => pointer <= band.getBoundingClientRect().right);
  document.title = JSON.stringify({
    pictures: [...document.images].map(image => image.naturalWidth > 0),
    zone: under.innerText,
    patterns: new Set(bands.map(band => getComputedStyle(band).backgroundImage)).size,
    overflows: document.documentElement.scrollWidth > innerWidth,
    text: document.body.innerText,
  });
})</script>"""


@pytest.fixture
def chromium(needs, tmp_path):
    browser = needs(shutil.which("chromium") or shutil.which("google-chrome"), "Chromium")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return lambda *words: subprocess.run(
        [browser, *flags, *words], capture_output=True, check=True, timeout=120
    ).stdout.decode()


def test_the_report_in_a_browser(cli, chromium, tmp_path):
    source = write_machine(tmp_path / "pump.csv", 3.0, name=HOSTILE)
    page = tmp_path / "pump.html"
    outcome = cli("severity", source, "--class", "I", "--end", "0.6", "--report", page)
    assert HOSTILE in outcome.out
    text = page.read_text("utf-8")
    assert not re.search(r'(src|href)="(?!data:)|<script', text)
    page.write_text(text + PROBE, "utf-8")
    title = re.search("<title>(.*)</title>", chromium("--dump-dom", page.as_uri()))[1]
    seen = json.loads(html.unescape(title))
    assert (seen["pictures"], seen["zone"], seen["patterns"]) == ([True, True], "C", 4)
    assert not seen["overflows"]
    for words in (HOSTILE, "Zone C", "short_record", "Settings", "inferred"):
        assert words in seen["text"]
    chromium(f"--print-to-pdf={tmp_path / 'pump.pdf'}", page.as_uri())
    assert (tmp_path / "pump.pdf").read_bytes().startswith(b"%PDF")


def test_numbers_keep_their_significant_digits():
    values = (24.94, 9.996, 0.04, 12345.6, 2e-7, None)
    assert list(map(number, values)) == ["24.9", "10.0", "0.0400", "12346", "2.00e-07", "-"]
