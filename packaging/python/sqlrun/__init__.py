"""Unit tests for SQLite databases, written in SQL: the sqlrun program and its loadable extension."""

import sqlite3
from collections.abc import Callable
from pathlib import Path

__all__ = ["EXTENSION", "PROGRAM", "load"]

PROGRAM = Path(__file__).with_name("bin") / "sqlrun"
EXTENSION = PROGRAM.with_name("sqlrun.so")


def load(connection: sqlite3.Connection) -> None:
    """Gives the connection the SQL function sqlrun() and the table sqlrun_results, unless it has them."""
    if not hasattr(connection, "load_extension"):
        raise TypeError(_why_no_extensions(connection))
    if _succeeds(lambda: connection.execute("EXPLAIN SELECT sqlrun()").close()):
        return
    # Loading is left allowed only if it was before.
    if _succeeds(lambda: connection.load_extension(str(EXTENSION))):
        return
    connection.enable_load_extension(True)
    try:
        connection.load_extension(str(EXTENSION))
    finally:
        connection.enable_load_extension(False)


def _succeeds(action: Callable[[], object]) -> bool:
    try:
        action()
    except Exception:  # Drivers other than sqlite3 have their own classes of error.
        return False
    return True


def _why_no_extensions(connection: object) -> str:
    if isinstance(connection, sqlite3.Connection):
        return ("This Python's sqlite3 module cannot load extensions. Use a Python that was configured with "
                "--enable-loadable-sqlite-extensions, as Debian's and conda-forge's are.")
    kind = f"{type(connection).__module__}.{type(connection).__name__}"
    return (f"sqlrun needs a sqlite3.Connection, and got a {kind}. With Django, give connection.connection "
            "once it is open; with SQLAlchemy, connection.connection.driver_connection.")
