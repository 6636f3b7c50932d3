#include "runner/small_project.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

using CommandLine = SmallProject;
using SettingsFile = SmallProject;

TEST_F(CommandLine, HelpAndVersion) {
  EXPECT_THAT(exits(0, "sqlrun --help").out, AllOf(HasSubstr("RunFailed"), HasSubstr("Examples:")));
  EXPECT_THAT(exits(0, "sqlrun list -h").out, AllOf(HasSubstr("--tag"), Not(HasSubstr("--junit"))));
  EXPECT_THAT(exits(0, "sqlrun help Run").out, StartsWith("Usage: sqlrun Run [NAME...]"));
  EXPECT_THAT(exits(0, "sqlrun --version").out, ::testing::ContainsRegex("^sqlrun [0-9]+\\.[0-9]+"));
  EXPECT_THAT(exits(2, "sqlrun").err, HasSubstr("Usage:"));
  EXPECT_FALSE(has(".sqlrun"));
}

TEST_F(CommandLine, WrongUseSaysWhatToDo) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"RunAl", "Unknown command 'RunAl'. Did you mean 'RunAll'?"},
      {"RunAll --junti=x", "Unknown option '--junti'. Did you mean '--junit'?"},
      {"RunAll --junit", "--junit needs a value."},
      {"RunAll --junit --quiet", "--junit needs a value."},
      {"RunAll --junit= tests", "--junit= needs a value."},
      {"RunAll --db ''", "--db takes a name, not ''."},
      {"RunAll -j0", "--jobs takes a whole number from 1 to 4096, not '0'."},
      {"RunAll --shard 4/3", "--shard takes I/N with I from 1 to N, such as 2/3, not '4/3'."},
      {"RunAll --timeout nan", "--timeout takes a number of seconds above 0, not 'nan'."},
      {"RunAll --shuffle=x", "--shuffle takes a whole number as its seed, not 'x'."},
      {"RunAll --format xml", "--format takes one of text, junit, tap, json, none, not 'xml'."},
      {"RunAll -C nowhere", "-C: cannot enter 'nowhere': No such file or directory."},
      {"RunAll --results 1.db --results 2.db", "A run takes one --results file. Only Report merges several."},
      {"List --format tap", "List has only --format text and --format json."},
      {"List --junit r.xml", "List does not take --junit. `sqlrun List --help` lists its options."},
  };
  for (const auto& [arguments, message] : cases)
    EXPECT_EQ(exits(2, "sqlrun " + arguments).said(), message + "\n");
  EXPECT_FALSE(has(".sqlrun"));
}

TEST_F(CommandLine, OptionsStandAnywhereAndCommandsInAnyCase) {
  exits(0, "cd / && sqlrun -q -C '" + folder_.path().string() + "' runall -j2");
  EXPECT_EQ(stored(), "test_name Success");
}

TEST_F(CommandLine, SourcesLoadInTheOrderGiven) {
  for (const std::string name : {"x", "-y", "z"})
    folder_.write(name, "CREATE PROC [" + name + "].test() BEGIN END;");
  EXPECT_EQ(exits(0, "sqlrun List z -s x -- -y").out, "[z].[test]\n[x].[test]\n[-y].[test]\n");
}

TEST_F(CommandLine, ColourOnlyWhereWanted) {
  const auto on_a_terminal = [&](const std::string& line) {
    return exits(0, "unset NO_COLOR; TERM=xterm script -qec '" + line + "' /dev/null").out;
  };
  const auto coloured = ::testing::ContainsRegex("\x1B\\[[0-9;]+m");
  EXPECT_THAT(exits(0, "sqlrun RunAll").said(), Not(HasSubstr("\x1B")));
  EXPECT_THAT(exits(0, "NO_COLOR=1 sqlrun RunAll --color always").out, coloured);
  EXPECT_THAT(on_a_terminal("sqlrun RunAll"), AllOf(coloured, HasSubstr("Running: 1/1")));
  EXPECT_THAT(on_a_terminal("NO_COLOR=1 sqlrun RunAll"), Not(coloured));
  EXPECT_THAT(on_a_terminal("sqlrun RunAll -q --color never"), Not(HasSubstr("\x1B")));
}

TEST_F(CommandLine, WhatOnlySqliteHasIsRefusedForPostgres) {
  const std::string db = " --db 'postgresql:///x?host=" + folder_.path().string() + "'";
  for (const std::string option : {"--load", "--no-foreign-keys", "--isolation copy"}) {
    EXPECT_THAT(exits(2, "sqlrun RunAll " + option + (option == "--load" ? " x" : "") + db).err,
                HasSubstr(option + " is for SQLite only"));
  }
}

TEST_F(CommandLine, OptionsOfPostgresAreRefusedWhereTheyWouldDoNothing) {
  for (const std::string option : {"--set a=1", "--runtests", "--test-schema s", "--match m"}) {
    EXPECT_THAT(exits(2, "sqlrun RunAll " + option).err, HasSubstr("is for PostgreSQL only"));
  }
  const std::string db = " --db 'postgresql:///x?host=" + folder_.path().string() + "'";
  for (const std::string option : {"--test-schema s", "--match m"}) {
    EXPECT_THAT(exits(2, "sqlrun RunAll " + option + db).err, HasSubstr("Add --runtests."));
  }
}

TEST_F(CommandLine, APasswordIsNeverPrintedOrStored) {
  folder_.write("pg/test_a_b.pgsql", "CREATE FUNCTION test.test_a_b() RETURNS void AS '' LANGUAGE sql;");
  const std::string host = "host=" + folder_.path().string();  // A socket's folder with no server in it.
  for (const std::string& arguments :
       {"pg --db 'postgresql://u:s3cret@/x?" + host + "'",
        "pg --db 'postgresql:///x?password=s3cret&" + host + "'", "'postgresql://u:s3cret@/x?" + host + "'",
        "--db 'postgress://u:s3cret@/x?" + host + "'", "--db '" + host + " password=s3cret'"}) {
    EXPECT_THAT(exits(2, "sqlrun RunAll --junit r.xml " + arguments).said(), Not(HasSubstr("s3cret")))
        << arguments;
    exits(1, "grep -r s3cret .");
  }
  folder_.write("sqlrun.toml", "bd = 'postgresql://u:s3cret@/x'");
  EXPECT_THAT(exits(2, "sqlrun RunAll").said(), Not(HasSubstr("s3cret")));
}

TEST_F(SettingsFile, GivesOptionsAndTheCommandLineWins) {
  folder_.write("more #1, too/b.sql", std::string("[[tags=(slow)]] ") + failing);
  folder_.write("sqlrun.toml",
                "# Comment\nsource = [\n  \"schema.sql\", 'tests',  # why\n  \"more #1, too\",\n]\n"
                "junit = \"out/a b.xml\"\nexclude-tag = ['slow']\ntag = []\nfail_fast = true\ntimeout = 2.5\n"
                "format = \"tap\"\nshuffle = 12\nrows = 5\n");
  EXPECT_THAT(exits(0, "sqlrun RunAll").said(), AllOf(HasSubstr("ok 1"), HasSubstr("--shuffle=12")));
  EXPECT_TRUE(has("out/a b.xml"));
  EXPECT_THAT(exits(1, "sqlrun RunAll --exclude-tag other --format none --shuffle=false").said(), "");
  exits(0, "sqlrun RunAll schema.sql tests --exclude-tag other");
  EXPECT_EQ(exits(0, "sqlrun List").out, "[Items].[test_name]\n");
}

TEST_F(SettingsFile, StringsAreToml) {
  folder_.write("sqlrun.toml", R"(junit = "a\\ \"\u00e9\""
html = 'b\n')");
  exits(0, "sqlrun RunAll");
  EXPECT_TRUE(has(R"(a\ "é")"));
  EXPECT_TRUE(has(R"(b\n)"));
  folder_.write("sqlrun.toml", R"(source = "db\schema.sql")");
  EXPECT_THAT(exits(2, "sqlrun List").err, HasSubstr("sqlrun.toml:1:1: error: unknown escape"));
}

TEST_F(SettingsFile, MistakesComeTogetherWithTheirPlaces) {
  folder_.write(
      "sqlrun.toml",
      "sorce = 'x'\njobs = many\n[run]\nquiet\njunit = 'a\nhtml = ['a', 'b']\ntag = 'a'\ntag = 'b'\n"
      "db = 'a' 'b'\nload = ['a' 'b']\n");
  const std::string said = exits(2, "sqlrun List").err;
  for (const char* message :
       {"sqlrun.toml:1:1: error: unknown option 'sorce'. Did you mean 'source'?",
        "sqlrun.toml:2:1: error: 'jobs' takes a whole number from 1 to 4096, not 'many'",
        "sqlrun.toml:3:1: error: this file has no tables", "sqlrun.toml:4:1: error: expected `name = value`",
        "sqlrun.toml:5:1: error: a quote is not closed", "sqlrun.toml:6:1: error: 'html' takes one value",
        "sqlrun.toml:8:1: error: 'tag' is set twice",
        "sqlrun.toml:9:1: error:", "sqlrun.toml:10:1: error:"}) {
    EXPECT_THAT(said, HasSubstr(message));
  }
}

}  // namespace
}  // namespace sqlrun::testing
