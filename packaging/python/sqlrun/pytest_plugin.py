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

# Only such a file is parsed, as that takes a process.
MAY_DECLARE_A_TEST = re.compile(rb"\bproc(edure)?\b|^\s*\.read\b", re.IGNORECASE | re.MULTILINE)
# If a file does not parse, this tells a broken test from SQL for another database.
DECLARES_A_TEST = re.compile(rb"^[^-\n]*\bproc(edure)?\s+[^(;]*\btest", re.IGNORECASE | re.MULTILINE)
# A SQL function takes as few as 100 arguments.
MOST_NAMES_IN_A_RUN = 64
# How many fixtures have been set up. Any of them may have changed the connection.
SETUPS = pytest.StashKey[int]()
# The value of sqlrun_connection where the project has none. None is more likely a slip.
THE_PROGRAM = "the sqlrun program"


class SqlrunWarning(UserWarning):
    """A probable slip in a SQL test or its sources."""


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("sqlrun_args", "options for sqlrun, such as --strict", type="args", default=[])


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() != ".sql":
        return None
    if not MAY_DECLARE_A_TEST.search(ascii_of(file_path)):
        return None
    collector: pytest.Collector = SqlFile.from_parent(parent, path=file_path)
    return collector


def pytest_fixture_setup(request: pytest.FixtureRequest) -> None:
    request.config.stash[SETUPS] = request.config.stash.get(SETUPS, 0) + 1


@pytest.fixture(scope="session")
def sqlrun_connection() -> object:
    """Override it to run SQL tests on the application's connection. Otherwise the program runs them."""
    return THE_PROGRAM


def ascii_of(file: Path) -> bytes:
    """Without its NULs, UTF-16 reads as ASCII does."""
    return file.read_bytes().replace(b"\0", b"")


def project_of(file: Path, root: Path) -> tuple[Path, list[str]]:
    """The folder to start sqlrun in, and the options that make it load this file."""
    for folder in file.parents:
        if (folder / "sqlrun.toml").is_file():
            return folder, []
    for folder in reversed(file.parents):
        if folder.name in ("tests", "test") and folder not in root.parents:
            return folder.parent, []
    return file.parent, ["--source", "."]


class SqlFile(pytest.File):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.folder, self.sources = project_of(self.path, self.config.rootpath)
        self.setups = 0  # As they stood for the last test.
        self.ready: dict[SqlTest, list[Json]] = {}  # The results of tests that ran early.

    def collect(self) -> Iterator[pytest.Item]:
        try:
            tests = _commands.declared_tests(self.folder, self.path)
        except CouldNotRun as error:
            text = ascii_of(self.path)
            if not DECLARES_A_TEST.search(text) or b"$$" in text:
                return
            raise self.CollectError(f"{error}If this is no test for sqlrun, add it to collect_ignore, or "
                                    "turn the plugin off with -p no:sqlrun.") from None
        make_item: Callable[..., SqlTest] = SqlTest.from_parent  # pytest 7 gives it no type.
        for test in tests:
            yield make_item(self, name=f"{test['class']}.{test['test']}", declared=test, folder=self.folder)

    def results_of(self, item: SqlTest, connection: sqlite3.Connection | None) -> list[Json]:
        """Each run loads the sources, so tests with no fixture set up between them share a run."""
        setups = self.config.stash.get(SETUPS, 0)
        is_shared = connection is None or setups == self.setups
        self.setups = setups
        if not is_shared or item not in self.ready:
            mine = [one for one in self.session.items if isinstance(one, SqlTest) and one.parent is self]
            self.ready = {}
            self.run(mine[mine.index(item):][:MOST_NAMES_IN_A_RUN] if is_shared else [item], connection)
        if item not in self.ready:
            raise CouldNotRun(f"It did not run. Add its file to the sources of the project in {self.folder}.")
        return self.ready.pop(item)

    def run(self, items: list[SqlTest], connection: sqlite3.Connection | None) -> None:
        names = [item.declared["name"] for item in items]
        options = [*self.sources, *self.config.getini("sqlrun_args")]
        report = _commands.run(self.folder, [*names, *options], connection)
        warn_of(report["warnings"], self.folder)
        # A load error, or a warning under `strict`, belongs to no one test, so it fails them all.
        of_the_run = [result for result in report["tests"] if result["class"] == "sqlrun" and is_red(result)]
        missing = []
        for item in items:
            own = [result for result in report["tests"] if item.owns(result)]
            if own or of_the_run:
                self.ready[item] = own + of_the_run
            if not own:
                missing.append(item)
        if missing:
            self.ready.update({item: [] for item in self.left_out_among(missing, connection)})

    def left_out_among(self, items: list[SqlTest], connection: sqlite3.Connection | None) -> list[SqlTest]:
        """Those that are among the sources, but that the tags in sqlrun.toml do not choose."""
        chosen = _commands.listed_tests(self.folder, self.sources, connection)
        if chosen is None:
            return []
        declared = _commands.listed_tests(self.folder, [*self.sources, "--declared"], None) or []
        return [item for item in items if any(map(item.owns, declared)) and not any(map(item.owns, chosen))]


class SqlTest(pytest.Function):
    """One test with all its cases. It is a Function so that it gets fixtures."""

    def __init__(self, declared: Json, folder: Path, **arguments: Any) -> None:
        def run(sqlrun_connection: Any) -> None:
            if sqlrun_connection is None:
                pytest.fail("The fixture sqlrun_connection gave None. Have it return an open connection.",
                            pytrace=False)
            self.judge(None if sqlrun_connection is THE_PROGRAM else sqlrun_connection)

        self.declared = declared
        self.folder = folder  # The paths in results start here.
        arguments["callobj"] = run
        super().__init__(**arguments)

    def owns(self, result: Json) -> bool:
        own_name = re.escape(self.declared["test"]) + r"( #\d+)?"
        return (result["line"] == self.declared["line"] and re.fullmatch(own_name, result["test"]) is not None
                and result["class"].lower() == self.declared["class"].lower()
                and (self.folder / result["file"]).samefile(self.folder / self.declared["file"]))

    def judge(self, connection: sqlite3.Connection | None) -> None:
        assert isinstance(self.parent, SqlFile)
        try:
            results = self.parent.results_of(self, connection)
        except CouldNotRun as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        for result in results:
            self.add_report_section("call", "stdout", printable(result["output"]))
        red = [result for result in results if is_red(result)]
        if red:
            pytest.fail("\n".join(map(explanation, red)), pytrace=False)
        for result in results:
            warn_of(result["warnings"], self.folder)
        if not results:
            pytest.skip("the tags in sqlrun.toml leave it out")
        if all(result["result"] == "Skipped" for result in results):
            pytest.skip(results[0]["message"])

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.declared["line"] - 1, self.name


def is_red(result: Json) -> bool:
    return result["result"] in ("Failure", "Error")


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
