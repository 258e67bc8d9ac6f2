"""Every command and snippet in the docs, in its page's order."""

import re
import shlex
import subprocess
import sys
import tomllib
import types
from pathlib import Path
from typing import get_args

import pytest
from helpers import cli, write_config
from pydantic import BaseModel

from curvecast import tasks
from curvecast.models import create_model, model_names
from curvecast.orsa import configure
from curvecast.schemas import ComputeSettings, RunConfig

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run_and_the_links_lead_somewhere(page, tmp_path, monkeypatch, running):
    text, module = page.read_text(encoding="utf-8"), types.ModuleType("snippets")
    monkeypatch.setitem(sys.modules, "snippets", module)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.chdir(write_config(tmp_path).parent)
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
            assert language in ("text", "bat")
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []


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
