"""The commands of deploy/compose.yaml as plain processes on loopback, with PostgreSQL."""

import glob
import os
import secrets
import shlex
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import pytest
import yaml
from helpers import browser_page, free_port, service, wait_until, write_config

from curvecast.store import list_runs

SERVICES = yaml.safe_load((Path(__file__).parents[2] / "deploy/compose.yaml").read_text())["services"]
PASSWORD = secrets.token_hex(8)


def start_postgres(stack, folder):
    initdb = shutil.which("initdb") or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=None)  # noqa: PTH207
    if not initdb:
        pytest.skip("PostgreSQL is not installed")
    user = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
    home, port = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))), free_port()
    if user:
        shutil.chown(home, "postgres")
    tools = Path(initdb).resolve().parent
    subprocess.run(
        [initdb, "-D", home, "-U", "prefect", "-A", "trust", "-E", "UTF8", "--no-sync"],
        check=True,
        capture_output=True,
        cwd="/",
        **user,
    )
    command = [tools / "postgres", "-D", home, "-p", port, "-h", "127.0.0.1", "-k", home, "-F"]
    process = stack.enter_context(service(command, folder / "postgres", **user))
    stack.callback(lambda: (process.send_signal(3), process.wait()))  # its children leave the process group
    create = [tools / "createdb", "-h", "127.0.0.1", "-p", str(port), "-U", "prefect", "prefect"]
    wait_until(lambda: subprocess.run(create, capture_output=True).returncode == 0)
    return port


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, port, scheduler = tmp_path_factory.mktemp("site"), free_port(), free_port()
    write_config(folder, f"compute: {{scheduler: 'tcp://127.0.0.1:{scheduler}'}}\nschedule: {{retries: 0}}")
    with ExitStack() as stack:
        local = {
            "postgres:5432": f"127.0.0.1:{start_postgres(stack, folder)}",
            "prefect:4200": f"127.0.0.1:{port}",
            "dask-scheduler:8786": f"127.0.0.1:{scheduler}",
            "--port 4200": f"--port {port}",
            "--port 8786": f"--port {scheduler}",
            "0.0.0.0": "127.0.0.1",
            "/data/curvecast.yaml": str(folder / "run.yaml"),
            "${POSTGRES_PASSWORD}": PASSWORD,
            "${PREFECT_PASSWORD}": PASSWORD,
            "${PREFECT_PASSWORD:?set PREFECT_PASSWORD in deploy/.env}": PASSWORD,
        }

        def localised(text):
            for old, new in local.items():
                text = text.replace(old, new)
            return text

        def start(name, place=None, command=None):
            env = {key: localised(value) for key, value in SERVICES[name].get("environment", {}).items()}
            env |= {
                "PREFECT_HOME": str(folder / (place or name)),
                "PREFECT_WORKER_QUERY_SECONDS": "1",
                "PREFECT_RUNNER_POLL_FREQUENCY": "1",
            }
            env["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(folder / "ui")
            return service(shlex.split(localised(command or SERVICES[name]["command"])), folder / (place or name), env)

        for arguments in (["prefect"], ["dask-scheduler"], ["dask-worker", "one"], ["dask-worker", "two"]):
            stack.enter_context(start(*arguments))
        api = stack.enter_context(
            httpx.Client(base_url=f"http://127.0.0.1:{port}/api", auth=("admin", PASSWORD), trust_env=False, timeout=60)
        )

        def healthy():
            with suppress(httpx.HTTPError):
                return api.get("/health").is_success

        wait_until(healthy, 240)
        yield folder, api, start


def trigger(api, name, scheduled="2008-07-03T06:00:00Z", **parameters):
    """Start a run as the UI's form does, and wait for its end."""
    deployment = wait_until(lambda: api.get(f"/deployments/name/orsa-{name}/{name}").json().get("id"))
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": scheduled}}
    run = (
        api.post(f"/deployments/{deployment}/create_flow_run", json={"state": state, "parameters": parameters})
        .raise_for_status()
        .json()["id"]
    )
    wait_until(lambda: api.get(f"/flow_runs/{run}").json()["state_type"] in ("COMPLETED", "FAILED", "CRASHED"), 240)
    found = api.get(f"/flow_runs/{run}").json()
    assert found["state_type"] == "COMPLETED", found["state"]["message"]
    return found


def artifacts(api, run):
    found = api.post("/artifacts/filter", json={"artifacts": {"flow_run_id": {"any_": [run["id"]]}}}).json()
    return {artifact["key"]: artifact["data"] for artifact in found if artifact["key"]}


@pytest.fixture(scope="module")
def monthly(site):
    folder, api, start = site
    with start("worker"):
        wait_until(lambda: api.get("/work_pools/curvecast").is_success)
        with start("register") as register:
            assert register.wait(120) == 0, (folder / "register/log").read_text()
        return trigger(api, "monthly")


def test_a_late_run_on_a_work_pool_values_its_own_month(site, monthly):
    folder, api, _ = site
    assert monthly["name"] == "orsa 2008-06-30"
    assert [run.manifest["as_of"] for run in list_runs(folder / "runs")] == ["2008-06-30"]
    assert artifacts(api, monthly).keys() == {"headline-figures", "quality-findings", "scoreboard"}
    assert api.get(f"/deployments/{monthly['deployment_id']}").json()["schedules"][0]["schedule"]["cron"] == "0 6 3 * *"
    assert api.post("/flows/filter", auth=("admin", "wrong")).status_code == 401


def test_the_ui_shows_the_run_and_the_backfill_form(site, monthly):
    _, api, _ = site
    home = str(api.base_url).removesuffix("/api/")
    with browser_page(viewport={"width": 1280, "height": 900}) as page:
        page.route(lambda address: not address.startswith(home), lambda route: route.abort())
        page.goto(home)
        page.locator("input[type=password]").fill(f"admin:{PASSWORD}")
        page.keyboard.press("Enter")
        page.locator("input[type=password]").wait_for(state="detached")
        page.goto(f"{home}/runs/flow-run/{monthly['id']}?tab=Task+Runs")
        page.get_by_text("Backtest: recommended").first.wait_for()
        assert page.get_by_text("orsa 2008-06-30").count()
        if picture := os.environ.get("CURVECAST_SCREENSHOT"):
            page.wait_for_timeout(3000)
            page.screenshot(path=picture)
        backfill = api.get("/deployments/name/orsa-backfill/backfill").json()["id"]
        page.goto(f"{home}/deployments/deployment/{backfill}/run")
        page.get_by_text("Such as 2024-01").first.wait_for()


def test_serve_runs_a_backfill(site, monthly):
    folder, api, start = site
    with start("register", "serve", "curvecast serve /data/curvecast.yaml"):
        wait_until(lambda: "Serving" in (folder / "serve/log").read_text())
        run = trigger(api, "backfill", first_month="2008-05", last_month="2008-06")
    summary = artifacts(api, run)["backfill-summary"]
    assert "| 2008-05-31 | done |" in summary and "| 2008-06-30 | skipped |" in summary
    assert len(list_runs(folder / "runs")) == 2


def test_nothing_is_published_beyond_localhost_and_no_password_is_written_down():
    assert [port for item in SERVICES.values() for port in item.get("ports", ())] == ["127.0.0.1:4200:4200"]
    settings = [(key, value) for item in SERVICES.values() for key, value in item.get("environment", {}).items()]
    assert all("${" in value for key, value in settings if key.endswith(("PASSWORD", "AUTH_STRING", "CONNECTION_URL")))
