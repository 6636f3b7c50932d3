#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "framework/call.hpp"

// Warnings of text that was meant as a name or a query, where the assertion takes it for something else.

namespace sqlrun::framework {

/// `AssertNotNull('t', 'col')` or `AssertNotNull('SELECT ...')`
void warn_of_text_that_is_never_null(Call& call);

/// `AssertNotEquals(0, 'SELECT ...')`
void warn_of_query_compared_as_text(Call& call);

/// `AssertObjectDoesNotExist('t, u')`, `'t(col)'` or `'main.t.col'`, where no object has that whole `name`.
void warn_of_more_than_a_name(Call& call, const std::string& name);

/// Whether Message is a literal, given by position, that is nothing but names, and not only those `checked`.
bool message_spells_other_names(const Call& call, const std::vector<std::string>& checked);

/// Whether Message is such a name, and looks more like that of a table than like a label.
bool message_spells_table_name(Call& call, const std::string& checked);

}  // namespace sqlrun::framework
