"""Every command and snippet in the docs, in its page's order."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
import types
from pathlib import Path
from typing import get_args

import pytest
from helpers import cli, write_config
from pydantic import BaseModel

import curvecast
from curvecast import tasks
from curvecast.models import create_model, model_names
from curvecast.orsa import configure
from curvecast.schemas import ComputeSettings, RunConfig

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDE = ROOT / "docs/guide.md"
FIRM = ROOT / "docs/example"


@pytest.fixture(scope="module")
def running(server):
    with tasks.cluster(ComputeSettings(workers=1)):
        yield


def run_line(line):
    program, *arguments = shlex.split(line, comments=True)
    if program == "make":  # it is what runs this test, so it is only planned
        subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True, capture_output=True)
    elif program == "python":  # the examples take minutes on real files, so only their imports are run
        script = f"import runpy; runpy.run_path({str(ROOT / arguments[0])!r})"
        subprocess.run([sys.executable, "-c", script], check=True)
    elif program == "curvecast" and arguments[0] != "serve":
        outcome = cli(*arguments)
        assert outcome.status == 0, f"{line}\n{outcome.err}"
    else:
        assert program in ("prefect", "export", "curvecast"), line  # tests/flows/test_deployment.py runs these


def run_snippets(page, folder, monkeypatch):
    text, module = page.read_text(encoding="utf-8"), types.ModuleType("snippets")
    monkeypatch.setitem(sys.modules, "snippets", module)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.chdir(folder)
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "sh":
            for line in block.splitlines():
                run_line(line)
        elif language == "python":
            exec(block, vars(module))
        elif language == "yaml":
            Path("snippet.yaml").write_text(block)
            config = configure("snippet.yaml")
            assert all(create_model(name, **settings) for name, settings in config.model_settings.items())
        elif language == "toml":
            assert tomllib.loads(block)
        else:
            assert language in ("text", "bat", "pycon")  # the last are docstrings' examples, which have their own test
    return module


@pytest.mark.parametrize("page", [page for page in PAGES if page != GUIDE], ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path, monkeypatch, running):
    run_snippets(page, write_config(tmp_path).parent, monkeypatch)


def test_the_guide_runs_and_quotes_its_own_figures(tmp_path, monkeypatch, running):
    """This holds the prose to the product. Whether the figures are right is for the tests of the valuation."""
    run = run_snippets(GUIDE, shutil.copytree(FIRM, tmp_path / "fernhollow"), monkeypatch).run
    today, later = run.table("solvency").set_index("regime").loc[["smith-wilson", "solvency2-2027"]].itertuples()
    stressed = run.table("stresses").set_index("scenario")["solvency_ratio"]
    plan = run.table("plan").set_index(["plan", "year"])["solvency_ratio"]
    risk = run.table("risk").set_index(["model", "level"])["value_at_risk"]
    quoted = [
        f"EUR {run.table('balance_sheet').set_index('item')['value']['assets'] / 1e6:.1f} million",
        *(
            f"| {getattr(today, name) / 1e6:.1f} | {getattr(later, name) / 1e6:.1f} |"
            for name in ("own_funds", "risk_margin", "charge", "requirement")
        ),
        f"| {today.solvency_ratio:.0%} | {later.solvency_ratio:.0%} |",
        f"about {risk['recommended', 0.995] / 1e6:.0f} million",
        f"the ratio falls to {stressed['credit crisis']:.0%}",
        f"takes the ratio to {stressed['2008-04-30 to 2009-02-28']:.0%}",
        f"leaves the ratio at {stressed['rise of 2022']:.0%}",
        f"reaches {plan['central', 3]:.0%}",
        f"it falls to {plan['credit crisis', 1]:.0%}",
    ]
    text = GUIDE.read_text(encoding="utf-8")
    assert [words for words in quoted if words not in text] == []


def test_the_guide_shows_the_firms_own_files():
    text = GUIDE.read_text(encoding="utf-8")
    shown = {line for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL) for line in block.splitlines()}
    configured = (FIRM / "curvecast.yaml").read_text(encoding="utf-8").splitlines()
    assert shown == {line for line in configured if line and not line.startswith("#")}
    rows = {line for file in FIRM.glob("*.csv") for line in file.read_text(encoding="utf-8").splitlines()}
    assert set(re.findall(r"^[\w ]+(?:,(?! )[^,\n]*){3,}$", text, re.MULTILINE)) - rows == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere_and_the_thesis_is_cited(page):
    text = page.read_text(encoding="utf-8")
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []
    if page.name != "sources.md" and (speaking := [part for part in text.split("\n\n") if "thesis" in part]):
        assert "sources.md#moudiki-2018" in speaking[0]


def test_the_readme_links_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text(encoding="utf-8")))
    assert {page.name for page in PAGES} - linked == {"README.md", "index.md"}  # the latter is the site's cover


def test_the_page_of_functions_is_their_docstrings():
    writer = runpy.run_path(str(ROOT / "docs/write_python_page.py"))
    assert writer["PAGE"].read_text(encoding="utf-8") == writer["python_page"](), "Run: make references"


def test_the_package_has_one_version():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert declared == curvecast.__version__


def keys(kind):
    for name, field in kind.model_fields.items():
        yield name
        if isinstance(field.default, BaseModel):
            yield from keys(type(field.default))


def test_every_setting_and_model_is_documented():
    named = {
        *keys(RunConfig),
        *model_names(),
        *(key for name in model_names() for key in keys(type(create_model(name)))),
    }
    assert named - set(re.findall(r"`([\w-]+)`", (ROOT / "docs/configuration.md").read_text(encoding="utf-8"))) == set()


def test_the_page_of_settings_says_what_their_declarations_say():
    """A row for one key must give that key's `description`, to which it may add links."""
    page = (ROOT / "docs/configuration.md").read_text(encoding="utf-8")
    compared = 0
    for heading, rows in re.findall(r"^## (The run|`[\w.]+`)\n(.*?)(?=^## )", page, re.DOTALL | re.MULTILINE):
        group = RunConfig
        for name in [] if heading == "The run" else heading.strip("`").split("."):
            group = settings_within(group.model_fields[name].annotation)
        if heading == "`scenario_files`":
            group = settings_within(group.model_fields["real_world"].annotation)
        for key, meaning in re.findall(r"^\| `(\w+)` \|[^|]*\| (.*) \|$", rows, re.MULTILINE):
            without_links = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", meaning)
            assert without_links == group.model_fields[key].description, f"{heading}: {key}"
            compared += 1
    assert compared > 100


def settings_within(annotation):
    """The group of settings in a type such as `dict[str, CurrencySettings]`."""
    if not get_args(annotation):
        return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
    return next(filter(None, map(settings_within, get_args(annotation))), None)
