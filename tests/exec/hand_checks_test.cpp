#include <gtest/gtest.h>

#include <string_view>
#include <vector>

#include "support/sql_project.hpp"

namespace sqlrun::exec {
namespace {

constexpr std::string_view complaints = R"(
  CREATE TABLE fault(what TEXT);
  CREATE PROC complain(what) BEGIN PRINT what; CALL tSQLt.Fail(what); END;
  CREATE PROC expect_none(n) BEGIN IF n > 0 THEN CALL Fail(n); END IF; END;
  CREATE PROC expect_same(a, b) BEGIN IF a IS b THEN RETURN; END IF; CALL Fail(a); END;
)";

TEST(HandChecks, AvoidingAFailIsAnAssertion) {
  for (const char* body : {
           "IF EXISTS (SELECT * FROM fault) THEN CALL Fail(); END IF;",
           "IF (SELECT 1 FROM fault) THEN CALL complain('x'); END IF;",
           "IF 1 THEN PRINT 'ok'; ELSE CALL Fail(); END IF;",
           "IF 0 THEN PRINT 'no'; ELSE IF 0 THEN CALL Fail(); END IF;",
           "IF 1 THEN RETURN; END IF; CALL Fail();",
           "CALL expect_none(0);",
           "CALL expect_same(1, 1);",
           "IF 0 THEN WHILE 1 BEGIN LEAVE; END; CALL Fail(); END IF;",
           "IF NULL <> 1 THEN PRINT 'no'; ELSE IF 1 THEN PRINT 'ok'; ELSE CALL Fail(); END IF;",
           "IF NULL <> 1 THEN CALL expect_same(1, 2); END IF; CALL expect_none(0);",
           "CALL ExpectException(); THROW 'x'; CALL complain('not reached');",
           "DECLARE c CURSOR FOR SELECT * FROM fault; LOOP FETCH c BEGIN CALL Fail(c.what); END;",
           "BEGIN TRY THROW 'x'; CALL Fail(); END TRY; BEGIN CATCH END CATCH;",
           "BEGIN TRY DELETE FROM fault; END TRY; BEGIN CATCH CALL Fail(error_message()); END CATCH;",
       }) {
    const TestResult result = testing::run_body(body, complaints);
    EXPECT_EQ(result.message, "") << body;
    EXPECT_FALSE(result.asserted_nothing) << body;
    EXPECT_TRUE(result.warnings.empty()) << body;
  }
}

TEST(HandChecks, ACheckThatDecidedNothingIsNoAssertion) {
  for (const char* body : {
           "IF 0 THEN CALL Assert(1); END IF;",
           "IF 0 THEN CALL expect_none(0); END IF;",
           "CALL expect_none(NULL);",
           "IF 0 THEN CALL expect_same(1, 2); END IF;",
           "IF 1 THEN RETURN; END IF; CALL expect_same(1, 2);",
           "IF 1 THEN RETURN; END IF; IF 0 THEN RETURN; END IF; CALL Fail();",
           "BEGIN TRY THROW 'x'; CALL expect_same(1, 2); END TRY; BEGIN CATCH END CATCH;",
           "DECLARE c CURSOR FOR SELECT * FROM fault; LOOP FETCH c BEGIN CALL expect_same(c.what, 1); END;",
           ("DECLARE c CURSOR FOR SELECT 1 WHERE 0;"
            "LOOP FETCH c BEGIN IF 1 THEN CONTINUE; END IF; CALL Fail(); END;"),
           "RETURN; CALL Fail();",
           "IF 1 THEN PRINT 'ok'; ELSE IF 1 THEN CALL Fail(); END IF;",
           "DECLARE c CURSOR FOR SELECT * FROM fault; LOOP FETCH c BEGIN CALL expect_none(c.what); END;",
           "DECLARE c CURSOR FOR SELECT * FROM fault; LOOP FETCH c BEGIN IF 1 THEN CALL Fail(); END IF; END;",
       }) {
    const TestResult result = testing::run_body(body, complaints);
    EXPECT_EQ(result.message, "") << body;
    EXPECT_TRUE(result.asserted_nothing) << body;
  }
}

TEST(HandChecks, ATryNeedNotRaiseOnEveryTurn) {
  const std::vector<TestResult> results = testing::run_source(R"(
    [[cases=((0), (1))]] CREATE PROC C.test_cases(n) BEGIN
      BEGIN TRY IF n THEN THROW 'odd'; END IF; END TRY;
      BEGIN CATCH CALL AssertEquals('odd', error_message()); END CATCH;
      CALL Assert(n < 2);
    END;
    CREATE PROC C.test_loop() BEGIN
      DECLARE c CURSOR FOR SELECT 0 AS n UNION SELECT 1;
      LOOP FETCH c BEGIN
        BEGIN TRY IF c.n THEN THROW 'odd'; END IF; END TRY;
        BEGIN CATCH CALL AssertEquals('odd', error_message()); END CATCH;
      END;
    END;)");
  ASSERT_EQ(results.size(), 3);
  for (const TestResult& result : results) {
    EXPECT_EQ(result.message, "") << result.test.name;
    EXPECT_TRUE(result.warnings.empty()) << result.test.name;
  }
}

}  // namespace
}  // namespace sqlrun::exec
