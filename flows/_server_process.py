"""A Prefect server for one run, as a script. It prints its port, and ends when its parent does."""

import gc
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

    gc.disable()  # importing Prefect makes millions of objects and no garbage
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.server.database import provide_database_interface
    from sqlalchemy import create_engine

    # The database lives for one run, so it needs today's tables and none of the migrations that led to them.
    schema = provide_database_interface().Base.metadata
    for table in schema.tables.values():
        table.indexes = set({index.name: index for index in table.indexes}.values())  # one is declared twice
    with create_engine("sqlite:///prefect.db").begin() as connection:
        connection.exec_driver_sql("PRAGMA synchronous = OFF")  # or it waits for the disk after each table and index
        schema.create_all(connection)
    app = create_app(ephemeral=True)
    gc.freeze()
    gc.enable()
    uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on")).run([listener])


if __name__ == "__main__":
    main()
