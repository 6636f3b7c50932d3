#include <gtest/gtest.h>

#include <string_view>

#include "support/sql_project.hpp"

namespace sqlrun::exec {
namespace {

constexpr std::string_view complaints = R"(
  CREATE TABLE fault(what TEXT);
  CREATE PROC complain(what) BEGIN PRINT what; CALL tSQLt.Fail(what); END;
  CREATE PROC expect_none(n) BEGIN IF n > 0 THEN CALL Fail(n); END IF; END;
)";

TEST(HandChecks, AvoidingAFailIsAnAssertion) {
  for (const char* body : {
           "IF EXISTS (SELECT * FROM fault) THEN CALL Fail(); END IF;",
           "IF (SELECT 1 FROM fault) THEN CALL complain('x'); END IF;",
           "IF 1 THEN PRINT 'ok'; ELSE CALL Fail(); END IF;",
           "IF 0 THEN PRINT 'no'; ELSE IF 0 THEN CALL Fail(); END IF;",
           "IF 1 THEN RETURN; END IF; CALL Fail();",
           "CALL expect_none(0);",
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

}  // namespace
}  // namespace sqlrun::exec
