-- The assertions. Their bodies are in src/framework/.
--
-- [[assertion]]      a call counts as asserting something
-- [[positional=N]]   parameters after the first N are options, passed by name
-- TABLE              a name in a string, (SELECT ...), (WITH ...), (VALUES ...) or (CALL ...)
--
-- A parameter with no type takes its value untouched. Message is put before a failure's own text.

-- Values

[[assertion]] [[variadic]]
DECLARE PROC tSQLt.Fail(Message0 DEFAULT '', Message1 DEFAULT '', Message2 DEFAULT '', Message3 DEFAULT '',
                        Message4 DEFAULT '', Message5 DEFAULT '', Message6 DEFAULT '', Message7 DEFAULT '',
                        Message8 DEFAULT '', Message9 DEFAULT '');

[[assertion]]
DECLARE PROC tSQLt.Assert(Condition, Message DEFAULT NULL);

[[assertion]] [[positional=3]]
DECLARE PROC tSQLt.AssertEquals(Expected, Actual, Message DEFAULT NULL, Tolerance DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertEqualsString(Expected, Actual, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertNotEquals(Expected, Actual, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertLike(ExpectedPattern, Actual, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertNull(Actual, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertNotNull(Actual, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertStringIn(Expected TABLE, Actual, Message DEFAULT NULL);

-- Rows

[[assertion]] [[positional=3]]
DECLARE PROC tSQLt.AssertEqualsTable(Expected TABLE, Actual TABLE, Message DEFAULT NULL, FailMsg DEFAULT NULL,
                                     Ordered DEFAULT 0, Tolerance DEFAULT NULL, Ignore DEFAULT NULL,
                                     AllColumns DEFAULT 0);

[[assertion]]
DECLARE PROC tSQLt.AssertEmptyTable(TableName TABLE, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertRowCount(Expected, TableName TABLE, Message DEFAULT NULL);

[[assertion]] [[positional=2]]
DECLARE PROC tSQLt.AssertSnapshot(TableName TABLE, Message DEFAULT NULL, Name DEFAULT NULL, Ordered DEFAULT 0);

-- Errors

[[assertion]] [[positional=2]]
DECLARE PROC tSQLt.ExpectException(ExpectedMessage DEFAULT NULL, Message DEFAULT NULL,
                                   ExpectedMessagePattern DEFAULT NULL, ExpectedErrorNumber DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.ExpectNoException(Message DEFAULT NULL);

-- The schema

[[assertion]]
DECLARE PROC tSQLt.AssertObjectExists(ObjectName, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertObjectDoesNotExist(ObjectName, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertEqualsTableSchema(Expected TABLE, Actual TABLE, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertResultSetsHaveSameMetaData(ExpectedCommand TABLE, ActualCommand TABLE,
                                                    Message DEFAULT NULL);

[[assertion]] [[positional=3]]
DECLARE PROC tSQLt.AssertColumn(TableName, ColumnName, Message DEFAULT NULL,
                                Type DEFAULT NULL, Nullable DEFAULT NULL, DefaultValue DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertPrimaryKey(TableName, Columns, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertUnique(TableName, Columns, Message DEFAULT NULL);

[[assertion]] [[positional=4]]
DECLARE PROC tSQLt.AssertForeignKey(TableName, Columns, Parent, Message DEFAULT NULL, OnDelete DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertForeignKeysValid(Message DEFAULT NULL);

-- Query plans

[[assertion]]
DECLARE PROC tSQLt.AssertUsesIndex(Query TABLE, IndexName, Message DEFAULT NULL);

[[assertion]]
DECLARE PROC tSQLt.AssertNoTableScan(Query TABLE, Message DEFAULT NULL);
