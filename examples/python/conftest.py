import sqlite3
from collections.abc import Iterator
from contextlib import closing

import pytest

import blog


@pytest.fixture(scope="session")
def sqlrun_connection() -> Iterator[sqlite3.Connection]:
    """The SQL tests run on copies of this connection's database, and call its functions."""
    with closing(blog.connect(":memory:")) as connection:
        yield connection
