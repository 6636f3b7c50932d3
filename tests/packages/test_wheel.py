"""The installed wheel. scripts/test-packages runs this outside the checkout."""

import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import sqlrun

pytest_plugins = ["pytester"]
EXAMPLES = Path(os.environ["SQLRUN_CHECKOUT"]) / "examples"

MIXED = """
CREATE PROC T.[test green *]() BEGIN CALL Assert(1); END;
CREATE PROC T.test_red() BEGIN PRINT 'said first'; CALL Fail('too few' || char(27)); END;
[[skip='not yet']] CREATE PROC T.test_later() BEGIN CALL Fail('ran'); END;
[[cases=((1), (0))]] CREATE PROC T.test_cases(n) BEGIN CALL AssertEquals(1, n); END;
"""
CONNECTION = """
import itertools, sqlite3, pytest
numbers = itertools.count(1)

@pytest.fixture(scope="{}")
def sqlrun_connection():
    connection = sqlite3.connect(":memory:")
    connection.row_factory = lambda cursor, row: {{"row": row}}
    connection.execute("CREATE TABLE made AS SELECT ? AS n", [next(numbers)])
    return connection
"""


def write(pytester, name, text, encoding="utf-8"):
    file = pytester.path / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding=encoding)


def test_the_command_is_the_program(tmp_path):
    command = [Path(sys.executable).with_name("sqlrun"), "RunAll", "-C", tmp_path]
    assert subprocess.run([*command, EXAMPLES / "shop"], capture_output=True).returncode == 0
    assert subprocess.run([*command, EXAMPLES / "failing"], capture_output=True).returncode == 1


def test_load_leaves_loading_as_it_was():
    connection = sqlite3.connect(":memory:")
    connection.enable_load_extension(False)
    sqlrun.load(connection)
    sqlrun.load(connection)
    assert sqlite3.sqlite_version in connection.execute("SELECT sqlrun('--version')").fetchone()[0]
    with pytest.raises(sqlite3.OperationalError, match="not authorized"):
        connection.load_extension(str(sqlrun.EXTENSION))
    with pytest.raises(TypeError, match="needs a sqlite3.Connection"):
        sqlrun.load(connection.cursor())


def test_the_example_is_green_and_red_with_its_schema_broken(pytester):
    shutil.copytree(EXAMPLES / "python", pytester.path, dirs_exist_ok=True)
    pytester.runpytest_subprocess().assert_outcomes(passed=2, warnings=0)
    write(pytester, "blog.py", (pytester.path / "blog.py").read_text().replace("UNIQUE INDEX", "INDEX"))
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["  at tests/posts.sql:10"])


@pytest.mark.parametrize("scope", [None, "function", "session"])
def test_each_test_is_an_item(pytester, scope):
    write(pytester, "tests/t.sql", MIXED, "utf-16")
    if scope:
        pytester.makeconftest(CONNECTION.format(scope))
    result = pytester.runpytest()
    result.assert_outcomes(passed=1, failed=2, skipped=1)
    result.stdout.fnmatch_lines([r"*(Failure) too few\x1B", "said first", "*test_cases #2*", "Case: n = 0"])
    pytester.runpytest("-k", "green").assert_outcomes(passed=1, deselected=3)
    assert not (pytester.path / ".sqlrun").exists()


@pytest.mark.parametrize("scope, numbers", [("function", [1, 2, 3]), ("session", [1, 1, 1])])
def test_an_item_runs_on_the_connection_that_it_is_given(pytester, scope, numbers):
    pytester.makeconftest(CONNECTION.format(scope))
    body = "CREATE PROC T.test_{}() BEGIN CALL AssertEquals({}, (SELECT n FROM made)); END;\n"
    write(pytester, "tests/t.sql", "".join(body.format(*pair) for pair in enumerate(numbers)))
    pytester.runpytest().assert_outcomes(passed=3)


@pytest.mark.parametrize("scope", [None, "session"])
def test_a_fault_of_the_sources_fails_every_item(pytester, scope):
    if scope:
        pytester.makeconftest(CONNECTION.format(scope))
    write(pytester, "tests/t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1); END;")
    write(pytester, "tests/slip.sql", "CREATE PROC T.tset() BEGIN CALL Assert(1); END;")
    pytester.runpytest().assert_outcomes(passed=1, warnings=1)
    pytester.runpytest("-o", "sqlrun_args=--strict").assert_outcomes(failed=1)
    pytester.runpytest("-o", "sqlrun_args=--stirct").assert_outcomes(failed=1)
    write(pytester, "tests/slip.sql", "INSERT INTO nowhere VALUES (1);")
    result = pytester.runpytest()
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*tests/slip.sql:1*no such table: nowhere"])


def test_a_file_that_does_not_parse_is_an_error_unless_it_is_no_test(pytester):
    write(pytester, "spec/t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1); END;")
    write(pytester, "other/postgres.sql", "CREATE PROCEDURE test_of(id int) LANGUAGE sql AS $$ SELECT 1 $$;")
    pytester.runpytest().assert_outcomes(passed=1)
    write(pytester, "spec/t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1);")
    pytester.runpytest().assert_outcomes(errors=1)


def test_a_file_that_the_settings_do_not_load_is_red(pytester):
    write(pytester, "sqlrun.toml", "source = ['tests']")
    write(pytester, "tests/t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1); END;")
    write(pytester, "other/t.sql", "CREATE PROC T.test() BEGIN CALL Fail('the same name'); END;")
    pytester.runpytest().assert_outcomes(passed=1, failed=1)


def test_a_fixture_that_gives_none_is_red(pytester):
    pytester.makeconftest("import pytest\n@pytest.fixture\ndef sqlrun_connection(): pass")
    write(pytester, "tests/t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1); END;")
    pytester.runpytest().assert_outcomes(failed=1)


def test_another_fixture_may_change_a_shared_connection(pytester):
    pytester.makeconftest(CONNECTION.format("session") + """
@pytest.fixture(autouse=True)
def count(sqlrun_connection):
    sqlrun_connection.execute("UPDATE made SET n = n + 1")
""")
    body = "CREATE PROC T.test_{0}() BEGIN CALL AssertEquals({0}, (SELECT n FROM made)); END;\n"
    write(pytester, "tests/t.sql", "".join(body.format(number) for number in range(2, 6)))
    pytester.runpytest().assert_outcomes(passed=4)


def test_tests_are_found_however_they_are_written(pytester):
    write(pytester, "tests/a.sql", ".read more/a.inc")
    write(pytester, "tests/more/a.inc", "CREATE PROC A.test() BEGIN CALL Fail(); END;")
    write(pytester, "tests/unit/test/b.sql", "CREATE PROC /* ; */ [a;b].test() BEGIN CALL Fail(); END;")
    write(pytester, "tests/c.sql", "CREATE PROC C.[test x]() BEGIN CALL AssertEmptyTable('t'); END;\n"
                                   "CREATE PROC C.[test x #1]() BEGIN CALL Fail(); END;")
    write(pytester, "schema.sql", "CREATE TABLE t(a);")
    pytester.runpytest().assert_outcomes(passed=1, failed=3)


@pytest.mark.parametrize("scope", [None, "session"])
def test_settings_for_whole_runs_do_no_harm(pytester, scope):
    if scope:
        pytester.makeconftest(CONNECTION.format(scope))
    write(pytester, "sqlrun.toml", "exclude-tag = ['slow']\nfail-fast = true\njobs = 1\njunit = 'out.xml'")
    write(pytester, "tests/slow.sql", "[[tags=slow]] CREATE PROC S.test() BEGIN CALL Fail(); END;")
    write(pytester, "tests/t.sql", MIXED + "[[tags=slow]] CREATE PROC T.test_slow() BEGIN CALL Fail(); END;")
    pytester.runpytest().assert_outcomes(passed=1, failed=2, skipped=3)
    assert not (pytester.path / "out.xml").exists()
