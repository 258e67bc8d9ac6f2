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
            paths = [_written(file, Path(folder, "portfolio")) for file in files["portfolio"]]
            config = config.model_copy(update={"portfolio": tuple(paths) if paths[1:] else paths[0]})
        yield config


def _written(file: SourceFile, folder: Path) -> str:
    folder.mkdir(exist_ok=True)
    path = folder / Path(file.name).name
    path.write_bytes(file.content)
    return str(path)
