"""Runs sqlrun's commands for the pytest plugin, and reads their JSON."""

from __future__ import annotations

import json
import os
import sqlite3
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import sqlrun

Json = dict[str, Any]


class CouldNotRun(Exception):
    """Its text is sqlrun's own account of why."""


def declared_tests(folder: Path, file: Path) -> list[Json]:
    done = _program(folder, ["List", "--declared", "--format", "json", str(file)])
    if done.returncode not in (0, 1):  # 1 is for a warning under `strict`, which the run will tell.
        raise CouldNotRun(done.stderr)
    tests: list[Json] = json.loads(done.stdout)
    return tests


def run(folder: Path, words: list[str], connection: sqlite3.Connection | None) -> Json:
    """The report of `sqlrun Run WORDS`, started in `folder`: on the connection, or else by the program."""
    words = ["Run", *words, "--format", "json"]
    passed, said = _by_program(folder, words) if connection is None else _on(connection, folder, words)
    try:
        report: Json = json.loads(said)
    except ValueError:
        raise CouldNotRun(said) from None
    if not passed and report["summary"]["failed"] + report["summary"]["errored"] == 0:
        raise CouldNotRun(f"sqlrun did not finish:\n{said}")
    return report


def _program(folder: Path, words: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(sqlrun.PROGRAM), *words], cwd=folder, capture_output=True, encoding="utf-8")


def _by_program(folder: Path, words: list[str]) -> tuple[bool, str]:
    # Each call runs only some of the tests, so its results must not pass for the project's last run.
    with tempfile.TemporaryDirectory() as scratch:
        done = _program(folder, [*words, "--results", os.path.join(scratch, "results.db")])
    return done.returncode == 0, done.stdout if done.returncode in (0, 1) else done.stderr


def _on(connection: sqlite3.Connection, folder: Path, words: list[str]) -> tuple[bool, str]:
    sqlrun.load(connection)
    cursor = connection.cursor()
    if isinstance(cursor, sqlite3.Cursor):
        cursor.row_factory = None
    earlier = os.getcwd()
    os.chdir(folder)
    try:
        return True, cursor.execute(f"SELECT sqlrun({', '.join('?' * len(words))})", words).fetchall()[0][0]
    except Exception as error:  # Drivers other than sqlite3 have their own classes of error.
        return False, str(error)
    finally:
        os.chdir(earlier)
