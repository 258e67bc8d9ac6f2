"""Files held in memory, for a calculation that takes a configuration alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from curvecast.orsa import Files
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile


@contextmanager
def on_disk(config: RunConfig, files: Files) -> Iterator[RunConfig]:
    """The configuration, naming temporary copies of these rates and this portfolio."""
    if not files:
        yield config
        return
    with TemporaryDirectory(prefix="curvecast-") as folder:
        if "market" in files:
            paths = [_written(file, Path(folder, str(number))) for number, file in enumerate(files["market"])]
            config = config.model_copy(update={"market": config.market.model_copy(update={"inputs": tuple(paths)})})
        if "portfolio" in files:
            config = config.model_copy(update={"portfolio": _written(files["portfolio"][0], Path(folder, "portfolio"))})
        yield config


def _written(file: SourceFile, folder: Path) -> str:
    folder.mkdir()
    path = folder / Path(file.name).name
    path.write_bytes(file.content)
    return str(path)
