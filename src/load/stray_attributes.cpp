#include "load/stray_attributes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sql/lexer.hpp"
#include "text/lines.hpp"

namespace sqlrun::load {
namespace {

/// Whether the comment's line has the head of a procedure or class. Prose that mentions one has none.
bool has_declaration(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t-/*"), line.size()));
  sql::Lexer lexer(line);
  sql::Token token = lexer.next();
  if (token.text.starts_with("[[") || token.is("CALL")) {
    const std::string folded = text::fold(line);
    return folded.find("create proc") != std::string::npos ||
           folded.find("newtestclass(") != std::string::npos;
  }
  const bool creates = token.is("CREATE");
  if (creates) token = lexer.next();
  if (creates && token.is("TEST")) return lexer.next().is("CLASS");
  if (!token.is_any({"PROC", "PROCEDURE"})) return false;
  const sql::Token name = lexer.next();
  const sql::Token next = lexer.next();
  if (creates) return next.kind != sql::TokenKind::Word || next.is_any({"AS", "BEGIN"});
  return next.is(".") || (next.is("(") && text::has_prefix(name.name(), "test"));
}

/// `between` runs from an attribute to the name of its declaration.
bool has_commented_declaration(std::string_view between) {
  sql::Lexer lexer(between);
  std::size_t gap_start = 0;
  while (true) {
    const sql::Token token = lexer.next();
    const bool is_end = token.kind == sql::TokenKind::End;
    const std::size_t gap_end = is_end ? between.size() : token.offset_in(between);
    if (std::ranges::any_of(text::lines_of(between.substr(gap_start, gap_end - gap_start)), has_declaration))
      return true;
    if (is_end) return false;
    gap_start = gap_end + token.text.size();
  }
}

bool follows_statement(const lang::Attribute& annotation) {
  const std::string_view line = annotation.span.file->line_text(annotation.span.line());
  const std::string_view before(line.data(), annotation.span.text().data());
  return std::ranges::any_of(sql::tokenize(before), [](const sql::Token& token) { return token.is(";"); });
}

void warn_if_stray(const std::vector<lang::Attribute>& attributes, const lang::Name& owner,
                   source::Diagnostics& diagnostics) {
  if (attributes.empty()) return;
  const lang::Attribute& first = attributes.front();
  const auto warn = [&](std::string_view where, std::string_view hint) {
    diagnostics.warning(source::line_of(first.span),
                        fmt::format("this {} {}, but applies to {} on line {}", first.name, where,
                                    owner.full(), owner.span.line()),
                        hint);
  };
  // An annotation is itself in a comment, which ends with its line.
  const std::string_view all = first.span.file->text();
  const bool is_annotation = text::has_prefix(first.span.text(), "[@tSQLt:");
  const std::size_t start = is_annotation ? all.find('\n', first.span.end) : first.span.end;
  if (has_commented_declaration(all.substr(start, owner.span.begin - start))) {
    warn("stands above a declaration that is commented out",
         "Remove it, or move it down to the declaration that it is meant for.");
  } else if (is_annotation && follows_statement(first)) {
    warn("is on the line of the statement before it", "Put it on a line of its own, above its test.");
  }
}

}  // namespace

void warn_of_stray_attributes(const lang::Script& script, source::Diagnostics& diagnostics) {
  for (const lang::Procedure& procedure : script.procedures)
    warn_if_stray(procedure.attributes, procedure.name, diagnostics);
  for (const lang::TestClass& declared : script.classes)
    warn_if_stray(declared.attributes, declared.name, diagnostics);
}

}  // namespace sqlrun::load
