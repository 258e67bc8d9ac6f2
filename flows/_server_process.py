"""A Prefect server for one run, as a script. It prints its port, and ends when its parent does."""

import os
import socket
import sys
import threading


def _end_with_parent() -> None:
    os.read(0, 1)  # returns when the pipe closes, however the parent ended
    os._exit(0)


def main() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    listener = socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    sys.stdout = sys.stderr

    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), log_level="error", lifespan="on")).run(
        [listener]
    )


if __name__ == "__main__":
    main()
