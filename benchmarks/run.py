"""Every benchmark, each beside its peer in one run: `make bench`, or `make bench ONLY=bootstrap,garch`."""

import importlib
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent

if __name__ == "__main__":
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    sys.path.append(str(HERE.parent / "tests"))
    wanted = sys.argv[1].split(",") if sys.argv[1:] else None
    print("| Benchmark | Ours | Peer | Result | Target | Agreement |\n|---|---|---|---|---|---|")
    for file in sorted(HERE.glob("bench_*.py")):
        for name, function in list(vars(importlib.import_module(file.stem)).items()):
            if name.startswith("bench_") and (wanted is None or name.removeprefix("bench_") in wanted):
                for row in function():
                    print(f"| {' | '.join(row)} |", flush=True)
