from pathlib import Path

import pytest
import yaml
from helpers import cli

from curvecast.errors import InputError
from curvecast.flows._confinement import check_output, confined_config, confinement
from curvecast.schemas import RunConfig


@pytest.fixture
def served(tmp_path, monkeypatch):
    assert cli("init", tmp_path).status == 0
    file = str(tmp_path / "curvecast.yaml")
    for name, value in confinement(file).items():
        monkeypatch.setenv(name, value)
    return file


def test_the_template_confines_a_deployment_to_itself(served, tmp_path):
    (tmp_path / "other.yaml").write_text("private words: 1")
    assert confined_config(served).schedule.confine
    for other in (tmp_path / "other.yaml", tmp_path / "*.yaml", tmp_path):
        with pytest.raises(InputError, match="confined to") as refusal:
            confined_config(str(other))
        assert "private words" not in str(refusal.value)


def test_a_confined_deployment_writes_to_its_store_alone(served, tmp_path):
    local = confined_config(served)
    remote = RunConfig(store="memory://bucket/runs")
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs/link").symlink_to(tmp_path)
    for config in (local, remote):
        check_output(config, f"{config.store}/_backtests/a")
        for out in (f"{config.store}/../a", f"{config.store}-other", str(tmp_path), f"{config.store}/a::file://b"):
            with pytest.raises(InputError, match="confined to its store"):
                check_output(config, out)
    with pytest.raises(InputError, match="confined to its store"):
        check_output(local, f"{local.store}/link/a")


def test_the_compose_files_configuration_is_confined_and_names_its_scheduler():
    deploy = Path(__file__).parents[2] / "deploy"
    services = yaml.safe_load((deploy / "compose.yaml").read_text())["services"]
    config = confined_config(str(deploy / "curvecast.yaml"))
    assert config.schedule.confine
    assert config.compute.scheduler in services["dask-worker"]["command"]
    assert services["worker"]["environment"]["CURVECAST_CONFIGURATIONS"] in services["register"]["command"]


def test_nothing_is_confined_without_the_setting(tmp_path):
    (tmp_path / "run.yaml").write_text("name: open")
    assert confinement(str(tmp_path / "run.yaml")) == {}
