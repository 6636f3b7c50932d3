#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "framework/call.hpp"

// Warnings of arguments that make an assertion check less than it seems to. Most often one has landed in
// Message, which comes straight after the required ones. A function that returns bool says whether it warned.

namespace sqlrun::framework {

/// `Assert('a = b')`
void warn_of_text_condition(Call& call);

/// `Assert(5, n)`, meant as AssertEquals. `parameter` is the one that the assertion checks.
bool warn_of_literal_beside_value(Call& call, std::string_view parameter);

/// `Assert((SELECT count(*) FROM t), 5)`, meant as AssertEquals.
void warn_of_quantity_beside_number(Call& call);

/// `AssertNull((SELECT a ...), (SELECT b ...))` or `Assert(a = 1, b = 2)`
void warn_of_check_as_message(Call& call);

/// `AssertRowCount(1, 't', 'a = 2')`
void warn_of_filter_as_message(Call& call, const exec::TableArgument& table);

/// `AssertEqualsTable(a, b, 1)`. `cure`, here and below, is a sentence without its full stop.
void warn_of_number_as_message(Call& call, std::string_view cure);

/// `AssertNoTableScan('SELECT ...', 'SELECT ...')`
void warn_of_statement_as_message(Call& call);

/// `AssertColumn('t', 'a', 'TEXT')`
bool warn_of_type_as_message(Call& call, const db::Table& table);

/// `AssertForeignKey('t', 'a', 'p', 'CASCADE')`
bool warn_of_action_as_message(Call& call);

/// `AssertEqualsTable(a, b, 'Ordered')`
void warn_of_option_as_message(Call& call);

/// `AssertUnique('t', 'a', 'b')`
bool warn_of_column_as_message(Call& call, const std::vector<std::string>& columns, std::string_view cure);

/// `AssertEmptyTable('t', 'u')`. A Message that repeats `subject` is only a label.
bool warn_of_object_as_message(Call& call, std::string_view subject, std::string_view cure);

/// `AssertPrimaryKey('t', 'id', 'missing')`: any name but those `checked`, whether or not it exists.
void warn_of_name_as_message(Call& call, const std::vector<std::string>& checked, std::string_view cure);

/// `AssertEmptyTable('t', 'order_lnie')`. Here a plain word may well be a label.
void warn_of_table_as_message(Call& call, const std::string& subject);

/// `ExpectException(Message => '%stock%')`
void warn_of_pattern_as_message(Call& call);

/// Whether Message was given by position, and is text.
bool has_positional_message(const Call& call);

}  // namespace sqlrun::framework
