#pragma once

#include "lang/ast.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::load {

/// An attribute applies to the next declaration, whatever comments lie between. Warns of one that seems to
/// belong to a declaration that is commented out, or to the code before it on its line.
void warn_of_stray_attributes(const lang::Script& script, source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
