"""An application whose schema is built by code, and calls one of its own functions."""

import re
import sqlite3

COLUMNS = {"id": "INTEGER PRIMARY KEY", "title": "TEXT NOT NULL", "slug": "TEXT AS (slugify(title))"}


def slugify(title: str) -> str:
    return "-".join(re.findall(r"\w+", title.casefold()))


def connect(file: str) -> sqlite3.Connection:
    connection = sqlite3.connect(file)
    connection.create_function("slugify", 1, slugify, deterministic=True)
    columns = ", ".join(f"{name} {definition}" for name, definition in COLUMNS.items())
    connection.execute(f"CREATE TABLE IF NOT EXISTS post({columns})")
    connection.execute("CREATE UNIQUE INDEX IF NOT EXISTS post_slug ON post(slug)")
    return connection
