"""The commands of deploy/compose.yaml as plain processes on loopback, with PostgreSQL."""

import glob
import json
import os
import secrets
import shlex
import shutil
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import httpx
import psutil
import pytest
import yaml
from helpers import browser_page, curve_frame, free_port, service, wait_until, write_config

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


def submit(api, name, prefix="", scheduled="2008-07-03T06:00:00Z", **parameters):
    """Start a run as the UI's form does, and give its id."""
    deployment = wait_until(lambda: api.get(f"/deployments/name/orsa-{name}/{prefix}{name}").json().get("id"))
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": scheduled}}
    return (
        api.post(f"/deployments/{deployment}/create_flow_run", json={"state": state, "parameters": parameters})
        .raise_for_status()
        .json()["id"]
    )


def trigger(api, name, **parameters):
    """Start a run, and wait until it has completed."""
    run = submit(api, name, **parameters)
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
    assert artifacts(api, monthly).keys() == {"headline-figures", "quality-findings", "report", "scoreboard"}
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
    with start("serve"):
        wait_until(lambda: "Serving" in (folder / "serve/log").read_text())
        run = trigger(api, "backfill", first_month="2008-05", last_month="2008-06")
    summary = artifacts(api, run)["backfill-summary"]
    assert "| 2008-05-31 | done |" in summary and "| 2008-06-30 | skipped |" in summary
    assert len(list_runs(folder / "runs")) == 2


def test_nothing_is_published_beyond_localhost_and_no_password_is_written_down():
    assert [port for item in SERVICES.values() for port in item.get("ports", ())] == ["127.0.0.1:4200:4200"]
    settings = [(key, value) for item in SERVICES.values() for key, value in item.get("environment", {}).items()]
    assert all("${" in value for key, value in settings if key.endswith(("PASSWORD", "AUTH_STRING", "CONNECTION_URL")))


class Served:
    """An operator's `curvecast serve` of the configuration `life`, and the messages that its webhook got."""

    def __init__(self, site, stack, messages):
        site_folder, self.api, self.start = site
        self.stack = stack
        self.messages = messages
        self.folder = site_folder / "life"
        self.folder.mkdir()
        self.file = write_config(self.folder)
        self.settings = yaml.safe_load(self.file.read_text())
        self.settings["compute"] = yaml.safe_load((site_folder / "run.yaml").read_text())["compute"]
        self.settings["backtest"]["own_funds"] = "off"
        self.settings |= {"name": "life", "models": "random-walk"}
        self.starts = 0
        self.configure()
        self.serve()

    def configure(self, schedule=None, **changes):
        schedule = {"notify": "custom-webhook/risk", "confine": True} | (schedule or {})
        self.file.write_text(yaml.safe_dump(self.settings | {"schedule": schedule} | changes))

    def serve(self):
        self.starts += 1
        command = f"curvecast serve {self.file}"
        self.process = self.stack.enter_context(self.start("register", f"life-{self.starts}", command))

    def stop(self):
        self.process.terminate()
        self.process.wait(90)

    def submit(self, name="monthly", **parameters):
        return submit(self.api, name, "life-", **parameters)

    def reaches(self, run, state, attempt=1):
        def there():
            found = self.api.get(f"/flow_runs/{run}").json()
            return (found["state_name"], found["run_count"]) == (state, attempt) and found

        return wait_until(there, 180)

    def hangs(self, run, attempt=1):
        """Wait until the run has read its files, and give its process."""
        started = self.reaches(run, "Running", attempt)["state"]["timestamp"]
        wait_until(lambda: any("quotes in" in line for line in self.log(run, started)))
        (process,) = psutil.Process(self.process.pid).children()
        return process

    def log(self, run, since=None):
        wanted = {"flow_run_id": {"any_": [run]}, "timestamp": {"after_": since}}
        found = self.api.post("/logs/filter", json={"logs": wanted}).raise_for_status().json()
        return [line["message"] for line in found]

    def set_state(self, run, kind):
        """As the UI's buttons do: CANCELLING cancels, and SCHEDULED makes a waiting run due now."""
        self.api.post(f"/flow_runs/{run}/set_state", json={"state": {"type": kind}}).raise_for_status()

    def heard(self, run):
        return [message for message in self.messages if run in message]

    def hears(self, run, *words):
        (message,) = wait_until(lambda: self.heard(run), 180)
        assert all(word in message for word in words), message


def no_scheduler(timeout):
    return {"scheduler": f"tcp://127.0.0.1:{free_port()}", "timeout": timeout}


@pytest.fixture(scope="module")
def served(site):
    from prefect.blocks.notifications import CustomWebhookNotificationBlock
    from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

    messages = []

    class Webhook(BaseHTTPRequestHandler):
        def do_POST(self):
            messages.append(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["text"])
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Webhook) as listener, ExitStack() as stack:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        stack.callback(listener.shutdown)
        with temporary_settings({PREFECT_API_URL: str(site[1].base_url), PREFECT_API_AUTH_STRING: f"admin:{PASSWORD}"}):
            CustomWebhookNotificationBlock(
                name="risk", url=f"http://127.0.0.1:{listener.server_port}", json_data={"text": "{{subject}}: {{body}}"}
            ).save("risk")
        yield Served(site, stack, messages)


def test_a_month_that_comes_file_by_file_through_restarts_is_published_once(served):
    rates = (100 * curve_frame(90, "ME")).round(4)
    files = {"short.csv": rates.iloc[:, :3], "long.csv": rates.iloc[:, 3:]}
    for name, table in files.items():
        table.iloc[:-1].to_csv(served.folder / name)
    month = {"market": served.settings["market"] | {"inputs": list(files)}, "portfolio": "holdings-{as_of}.csv"}
    holdings = "id,side,kind,maturity,amount\nbond,asset,cash,5,1000\nclaims,liability,cash,10,700\n"
    served.configure(**month)

    files["short.csv"].to_csv(served.folder / "short.csv")
    (served.folder / "holdings-2008-06-30.csv").write_text(holdings)
    run = served.submit()
    assert "long.csv" in served.reaches(run, "AwaitingData")["state"]["message"]
    wait_until(lambda: not psutil.Process(served.process.pid).children())  # nothing sleeps
    served.stop()
    served.serve()

    files["long.csv"].to_csv(served.folder / "long.csv")
    (served.folder / "holdings-2008-06-30.csv").unlink()
    served.set_state(run, "SCHEDULED")
    assert "holdings-2008-06-30.csv" in served.reaches(run, "AwaitingData", 2)["state"]["message"]
    assert not served.heard(run)

    # All is there now, and `serve` ends twice in mid-run: stopped, and then killed.
    (served.folder / "holdings-2008-06-30.csv").write_text(holdings)
    served.configure(**month, compute=no_scheduler(600))
    served.set_state(run, "SCHEDULED")
    served.hangs(run, 3)
    served.stop()
    served.hears(run, "life 2008-06-30: interrupted")
    served.serve()
    orphan = served.hangs(run, 4)
    served.process.kill()
    assert not list_runs(served.folder / "runs")
    served.configure({"notify_success": True}, **month)
    served.serve()
    done = served.reaches(run, "Completed", 5)
    assert not orphan.is_running() or orphan.status() == psutil.STATUS_ZOMBIE
    assert ["interrupted" in message for message in served.heard(run)] == [True, True]

    (stored,) = list_runs(served.folder / "runs")
    last = stored.tables["history"].iloc[-1]
    assert str(last["date"].date()) == "2008-06-30"
    assert 100 * last.iloc[1:].to_numpy(float) == pytest.approx(rates.iloc[-1].to_numpy())
    report = f"{stored.location}/report.html"
    (success,) = served.heard("life 2008-06-30: completed")
    assert "Own funds: " in success and report in success
    assert Path(stored.location).name in artifacts(served.api, done)["life-report"]
    wait_until(lambda: f"The report is at {report}" in served.log(run))
    log = served.log(run)
    assert "Bootstrap the curve history: 6 series on 90 dates, from 2001-01-31 to 2008-06-30" in log
    assert log.count("Finished in state Completed()") <= 1  # the flow's own


def test_data_that_never_comes_fails_the_run_after_its_retries(served):
    served.configure({"retries": 1, "retry_minutes": 0})
    run = served.submit(as_of="2008-07-31")
    served.reaches(run, "Failed", 2)
    served.hears(run, "life 2008-07-31: failed", "attempt 2, the last", "2008-06-30")


@pytest.mark.parametrize(
    ("text", "cause"), [("shedule: {notify: custom-webhook/risk}", "Did you mean 'schedule'"), ("a: [", "line 1")]
)
def test_a_faulty_configuration_is_announced(served, text, cause):
    served.file.write_text(text)
    served.hears(served.submit(), "failed", cause)


def test_a_confined_deployment_refuses_another_configuration(served, site):
    served.configure()
    served.hears(served.submit(config_file=str(site[0] / "run.yaml")), "failed", "confine")


def test_a_lost_cluster_is_announced(served):
    served.configure(compute=no_scheduler(1))
    served.hears(served.submit(), "life 2008-06-30: failed", "tcp://127.0.0.1")


def test_a_killed_process_is_announced(served):
    served.configure(compute=no_scheduler(600))
    run = served.submit()
    served.hangs(run).kill()
    served.reaches(run, "Crashed")
    served.hears(run, "life 2008-06-30: crashed")


def test_a_cancellation_is_announced_with_or_without_a_process(served):
    served.configure(compute=no_scheduler(600))
    waiting = served.submit(as_of="2008-07-31")
    served.reaches(waiting, "AwaitingData")
    served.set_state(waiting, "CANCELLING")
    running = served.submit()
    served.reaches(running, "Running")
    served.set_state(running, "CANCELLING")
    for run in (waiting, running):
        served.reaches(run, "Cancelled")
        served.hears(run, "cancelled")


def test_the_time_limit_ends_a_run_that_hangs(served):
    served.configure({"limit_minutes": 0.05}, compute=no_scheduler(600))
    run = served.submit()
    assert served.reaches(run, "TimedOut")["state_type"] == "FAILED"
    served.hears(run, "failed", "schedule.limit_minutes")
    wait_until(lambda: not psutil.Process(served.process.pid).children())


def test_a_backfill_with_a_failed_month_fails(served):
    served.configure()
    run = served.submit("backfill", first_month="2008-08", last_month="2008-08")
    served.reaches(run, "Failed")
    served.hears(run, "1 of 1 months failed", "summary.html", "2008-08: ")


def test_no_ending_was_announced_twice(served):
    time.sleep(8)  # `serve` looks for unannounced endings that are five seconds old
    endings = [message for message in served.messages if ": interrupted" not in message]
    assert endings
    assert len({message.splitlines()[-1] for message in endings}) == len(endings)
