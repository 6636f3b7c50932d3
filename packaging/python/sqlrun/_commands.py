"""Runs sqlrun's commands for the pytest plugin, and reads their JSON."""

from __future__ import annotations

import json
import os
import re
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
    with tempfile.TemporaryDirectory() as scratch:
        # Each call runs only some of the tests, so its files must not pass for those of a whole run.
        diverted = [f"--{option}={os.path.join(scratch, option)}" for option in _file_options(folder)]
        passed, said = _call(folder, ["Run", *diverted, *words, "--fail-fast=false"], connection)
    try:
        report: Json = json.loads(said)
    except ValueError:
        raise CouldNotRun(said) from None
    if not passed and report["summary"]["failed"] + report["summary"]["errored"] == 0:
        raise CouldNotRun(f"sqlrun did not finish:\n{said}")
    return report


def listed_tests(folder: Path, words: list[str], connection: sqlite3.Connection | None) -> list[Json] | None:
    """What `sqlrun List WORDS` gives; None if it fails."""
    passed, said = _call(folder, ["List", *words], connection)
    tests: list[Json] | None = json.loads(said) if passed else None
    return tests


def _file_options(folder: Path) -> set[str]:
    settings = folder / "sqlrun.toml"
    text = settings.read_text(errors="replace") if settings.is_file() else ""
    return {"results", *re.findall(r"^[\s\"']*(junit|html|lcov|cobertura)\W*=", text, re.MULTILINE)}


def _program(folder: Path, words: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(sqlrun.PROGRAM), *words], cwd=folder, capture_output=True, encoding="utf-8")


def _call(folder: Path, words: list[str], connection: sqlite3.Connection | None) -> tuple[bool, str]:
    """Whether the command passed, and its JSON or its reason for giving none."""
    words = [*words, "--format=json"]
    if connection is None:
        done = _program(folder, words)
        return done.returncode == 0, done.stdout or done.stderr
    try:
        sqlrun.load(connection)
    except TypeError as refusal:
        raise CouldNotRun(str(refusal)) from None
    earlier = os.getcwd()
    os.chdir(folder)
    try:
        return _on(connection, words)
    finally:
        os.chdir(earlier)


def _on(connection: sqlite3.Connection, words: list[str]) -> tuple[bool, str]:
    cursor = connection.cursor()
    if isinstance(cursor, sqlite3.Cursor):
        cursor.row_factory = None
    try:
        return True, cursor.execute(f"SELECT sqlrun({', '.join('?' * len(words))})", words).fetchall()[0][0]
    except Exception as error:  # Drivers other than sqlite3 have their own classes of error.
        return False, str(error)
