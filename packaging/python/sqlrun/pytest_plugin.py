"""Makes each SQL test an item of pytest's."""

from __future__ import annotations

import re
import sqlite3
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from sqlrun import _commands
from sqlrun._commands import CouldNotRun, Json

# Only a file that matches is parsed, so that SQL for other databases is left alone.
MAY_DECLARE_A_TEST = re.compile(rb"\bproc(edure)?\b[^;]{0,300}?\btest", re.IGNORECASE)
# A SQL function takes as few as 100 arguments.
MOST_NAMES_IN_A_RUN = 64


class SqlrunWarning(UserWarning):
    """A probable slip in a SQL test or its sources."""


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("sqlrun_args", "options for sqlrun, such as --strict", type="args", default=[])


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() != ".sql":
        return None
    # Without its NULs, UTF-16 reads as ASCII does.
    if not MAY_DECLARE_A_TEST.search(file_path.read_bytes().replace(b"\0", b"")):
        return None
    collector: pytest.Collector = SqlFile.from_parent(parent, path=file_path)
    return collector


@pytest.fixture(scope="session")
def sqlrun_connection() -> sqlite3.Connection | None:
    """Override it to run SQL tests on the application's connection. With none, the program runs them."""
    return None


def project_of(file: Path) -> tuple[Path, list[str]]:
    """The folder to start sqlrun in, and the options that make it load this file."""
    for folder in file.parents:
        if (folder / "sqlrun.toml").is_file():
            return folder, []
    for folder in file.parents:
        if folder.name in ("tests", "test"):
            return folder.parent, []
    return file.parent, ["--source", "."]


class SqlFile(pytest.File):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.folder, self.sources = project_of(self.path)
        self.connection: sqlite3.Connection | None = None  # The one that the last test had.
        self.ready: dict[str, list[Json]] = {}  # The results of tests that ran early, by name.

    def collect(self) -> Iterator[pytest.Item]:
        try:
            tests = _commands.declared_tests(self.folder, self.path)
        except CouldNotRun as error:
            raise self.CollectError(str(error)) from None
        make_item: Callable[..., SqlTest] = SqlTest.from_parent  # pytest 7 gives it no type.
        for test in tests:
            yield make_item(self, name=f"{test['class']}.{test['test']}", declared=test)

    def results_of(self, item: SqlTest, connection: sqlite3.Connection | None) -> list[Json]:
        """Each run loads the sources, so tests that prove to share a connection share a run too."""
        is_shared = connection is self.connection
        self.connection = connection
        if not is_shared or item.name not in self.ready:
            mine = [one for one in self.session.items if isinstance(one, SqlTest) and one.parent is self]
            self.run(mine[mine.index(item):][:MOST_NAMES_IN_A_RUN] if is_shared else [item])
        return self.ready.pop(item.name)

    def run(self, items: list[SqlTest]) -> None:
        self.ready = {}
        options = self.config.getini("sqlrun_args")
        names = [item.declared["name"] for item in items]
        report = _commands.run(self.folder, [*names, *self.sources, *options], self.connection)
        # A load error, or a warning under `strict`, belongs to no one test, so it fails them all.
        of_the_run = [result for result in report["tests"] if not any(item.owns(result) for item in items)
                      and result["result"] in ("Failure", "Error")]
        for item in items:
            self.ready[item.name] = [result for result in report["tests"] if item.owns(result)] + of_the_run
        warn_of(report["warnings"], self.folder)


class SqlTest(pytest.Function):
    """One test with all its cases. It is a Function so that it gets fixtures."""

    def __init__(self, declared: Json, **arguments: Any) -> None:
        def run(sqlrun_connection: sqlite3.Connection | None) -> None:
            self.judge(sqlrun_connection)

        self.declared = declared
        arguments["callobj"] = run
        super().__init__(**arguments)

    def owns(self, result: Json) -> bool:
        own_name = re.escape(self.declared["test"]) + r"( #\d+)?"
        return (re.fullmatch(own_name, result["test"]) is not None
                and result["class"].lower() == self.declared["class"].lower())

    def judge(self, connection: sqlite3.Connection | None) -> None:
        assert isinstance(self.parent, SqlFile)
        try:
            results = self.parent.results_of(self, connection)
        except CouldNotRun as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        for result in results:
            self.add_report_section("call", "stdout", printable(result["output"]))
        red = [result for result in results if result["result"] in ("Failure", "Error")]
        if red:
            pytest.fail("\n".join(map(explanation, red)), pytrace=False)
        for result in results:
            if not self.path.samefile(self.parent.folder / result["file"]):
                pytest.fail(f"sqlrun ran the test of this name in {result['file']}. Rename one of them, and "
                            "add this file to the sources in sqlrun.toml.", pytrace=False)
            warn_of(result["warnings"], self.parent.folder)
        if not results:
            pytest.skip("sqlrun's tags or shard leave it out")
        if all(result["result"] == "Skipped" for result in results):
            pytest.skip(results[0]["message"])

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.declared["line"] - 1, self.name


def explanation(result: Json) -> str:
    lines = [f"{result['name']} failed: ({result['result']}) {result['message']}"]
    for call in result["trace"]:
        lines += [f"  at {call['file']}:{call['line']}", f"      {call['source'].strip()}"]
    return printable("\n".join(lines))


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02X}", text)


def warn_of(slips: list[Json], folder: Path) -> None:
    for slip in slips:
        text = printable(f"{slip['message']}\n{slip['hint']}".strip())
        warnings.warn_explicit(text, SqlrunWarning, str(folder / slip["file"]), slip["line"])
