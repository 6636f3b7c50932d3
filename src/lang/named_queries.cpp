#include "lang/named_queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lang/parser.hpp"
#include "lang/placeholders.hpp"
#include "lang/query_header.hpp"
#include "sql/head.hpp"

namespace sqlrun::lang {
namespace {

struct QueryBlock {
  QueryHeader header;
  std::string_view body;
};

std::vector<QueryBlock> query_blocks(std::string_view text) {
  std::vector<QueryBlock> blocks;
  for (const QueryHeader& header : find_query_headers(text)) {
    if (!blocks.empty()) blocks.back().body = {blocks.back().body.begin(), header.comment.begin()};
    blocks.push_back({header, {header.comment.end(), text.end()}});
  }
  return blocks;
}

bool opens_declaration(std::string_view statement) {
  sql::Lexer lexer(statement);
  sql::Token word = lexer.next();
  if (word.text.starts_with("[[") || text::same_name(word.text, "@attribute")) return true;
  if (word.is_any({"CREATE", "DECLARE"})) word = lexer.next();
  return word.is_any({"PROC", "PROCEDURE", "TEST", "FUNCTION", "COLLATION", "MODULE"});
}

/// The CREATE PROC that a query has run on into for want of a semicolon; null if there is none.
const sql::Token* swallowed_procedure(const std::vector<sql::Token>& tokens) {
  const auto found =
      std::ranges::adjacent_find(tokens, [](const sql::Token& first, const sql::Token& second) {
        return first.is("CREATE") && second.is_any({"PROC", "PROCEDURE"});
      });
  return found == tokens.end() ? nullptr : &*found;
}

/// One statement that would do nothing at top level: it only reads, or it needs arguments.
bool is_lone_query(std::string_view body) {
  sql::Lexer lexer(body);
  sql::Token token = lexer.next();
  if (!token.is_any({"SELECT", "VALUES", "WITH", "INSERT", "REPLACE", "UPDATE", "DELETE"})) return false;
  bool writes = false;
  bool has_placeholder = false;
  for (; token.kind != sql::TokenKind::End && !token.is(";"); token = lexer.next()) {
    writes = writes || token.is_any({"INTO", "UPDATE", "DELETE"});
    const bool is_dummy_flag = text::has_prefix(token.text, "@dummy_");
    has_placeholder =
        has_placeholder || token.is("sqlc") || (token.kind == sql::TokenKind::Parameter && !is_dummy_flag);
  }
  return lexer.next().kind == sql::TokenKind::End && (has_placeholder || !writes);
}

/// Whether the header is only a comment: it was pasted into a test with its query, or stands above a test.
bool remarks_on_procedure(const QueryBlock& block) {
  if (opens_declaration(block.body)) return true;
  if (!block.header.follows_code) return false;
  for (const std::string_view statement : sql::split_statements(block.body)) {
    if (opens_declaration(statement)) break;
    if (sql::Lexer(statement).next().is("END")) return true;
  }
  return false;
}

/// Whether this block proves that its file holds named queries. A `-- name:` comment alone does not, because
/// migrations and tests have such comments too.
bool shows_named_queries(const QueryBlock& block, bool file_starts_with_header) {
  using Form = QueryHeader::Form;
  const Form form = block.header.form;
  if (form == Form::Sqlc) return !remarks_on_procedure(block);
  if (form == Form::Malformed) return false;
  if (!file_starts_with_header) {
    return form == Form::Marked && block.header.between_statements && is_lone_query(block.body);
  }
  const bool changes_schema = sql::Lexer(block.body).next().is_any({"CREATE", "ALTER", "DROP"});
  return form == Form::Script || (form == Form::Marked && !changes_schema) || is_lone_query(block.body);
}

/// Removes the blocks that are not named queries: all of them, if the file is an ordinary script.
void keep_query_blocks(std::vector<QueryBlock>& blocks) {
  const bool starts_with_header = !blocks.empty() && !blocks.front().header.follows_code;
  const auto shows = [&](const QueryBlock& block) { return shows_named_queries(block, starts_with_header); };
  const auto is_step = [&](const QueryBlock& block) { return !shows(block); };
  const auto is_no_step = [](const QueryBlock& block) {
    return block.header.form > QueryHeader::Form::Bare ||
           (is_lone_query(block.body) && !name_placeholders(block.body).parameters.empty());
  };
  const auto first_sure = std::ranges::find_if(blocks, shows);
  // A migration may label its steps, one of which happens to be a SELECT.
  if (first_sure == blocks.end() ||
      (std::ranges::none_of(blocks, is_no_step) && std::ranges::any_of(blocks, is_step))) {
    blocks.clear();
  } else if (!starts_with_header) {
    blocks.erase(blocks.begin(), first_sure);
  }
}

void check_query_block(const source::File& file, const QueryBlock& block, source::Diagnostics& diagnostics) {
  const Span header = Span::of(file, block.header.comment);
  const std::vector<sql::Token> tokens = sql::tokenize(block.body);
  if (block.header.form == QueryHeader::Form::Malformed) {
    diagnostics.error(header, "this is not the header of a named query",
                      "write '-- name: GetUser :one' (sqlc) or '-- name: get-user^' (aiosql)");
  } else if (tokens.empty()) {
    diagnostics.error(header, fmt::format("the query '{}' has no SQL", block.header.name()));
  } else if (const sql::Token& last = tokens.back();
             last.kind == sql::TokenKind::Invalid && last.text.find_first_of("'\"`[/") <= 1) {
    diagnostics.error(Span::of(file, last.text), "this is never closed, and takes in the rest of the file");
  }
  const std::vector<std::string_view> statements = sql::split_statements(block.body);
  const auto declaration = std::ranges::find_if(statements, opens_declaration);
  if (const sql::Token* swallowed = swallowed_procedure(tokens);
      swallowed != nullptr || declaration != statements.end()) {
    diagnostics.error(
        Span::of(file, declaration != statements.end() ? *declaration : swallowed->text),
        fmt::format("this declaration would be part of the named query '{}'", block.header.name()),
        "move it above the first '-- name:' line, or to another file");
  }
}

/// `block` lies in `file`, with its placeholders already named.
Procedure query_procedure(const source::File& file, const QueryBlock& block, const PlainQuery& query) {
  const std::vector<sql::Token> tokens = sql::tokenize(block.body);
  Procedure procedure{.kind = Procedure::Kind::NamedQuery,
                      .name = {"", block.header.name(), Span::of(file, block.header.written_name)},
                      .span = Span::of(file, block.header.comment)};
  if (!tokens.empty()) procedure.span.end = Span::of(file, tokens.back().text).end;
  static const source::File null_text("sqlc.narg", "NULL");
  for (const std::string& name : query.parameters) {
    procedure.parameters.push_back({.name = name, .is_list = query.lists.contains(name)});
    if (query.optional.contains(name))
      procedure.parameters.back().default_value = Span::of(null_text, null_text.text());
  }
  for (const std::string_view statement : sql::split_statements(block.body)) {
    const Span span = Span::of(file, statement);
    procedure.body.push_back({span, Sql{span}});
  }
  return procedure;
}

/// What stands before the first header is an ordinary script. Its spans point into a file of their own,
/// which the script's file keeps alive.
Script script_of_preamble(const std::string& path, std::string whole, std::size_t length,
                          source::Diagnostics& diagnostics) {
  const auto preamble = std::make_shared<const source::File>(path, whole.substr(0, length));
  Script script = parse_script(preamble, diagnostics);
  const auto both = std::make_shared<std::pair<source::FilePtr, source::FilePtr>>(
      script.file, std::make_shared<const source::File>(path, std::move(whole)));
  script.file = source::FilePtr(both, both->second.get());
  return script;
}

}  // namespace

std::optional<Script> parse_named_queries(const source::FilePtr& file, source::Diagnostics& diagnostics) {
  std::vector<QueryBlock> blocks = query_blocks(file->text());
  keep_query_blocks(blocks);
  if (blocks.empty()) return {};

  const std::size_t preamble = Span::of(*file, blocks.front().header.comment).begin;
  std::string text(file->text().substr(0, preamble));
  std::vector<std::size_t> starts;
  std::vector<PlainQuery> queries;
  for (const QueryBlock& block : blocks) {
    check_query_block(*file, block, diagnostics);
    starts.push_back(text.size());
    queries.push_back(name_placeholders(block.body));
    text.append(block.header.comment).append(queries.back().sql);
  }

  Script script = script_of_preamble(file->path(), std::move(text), preamble, diagnostics);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const std::string_view moved = script.file->text().substr(starts[i]);
    QueryHeader header = blocks[i].header;
    const auto name_offset = static_cast<std::size_t>(header.written_name.data() - header.comment.data());
    header.written_name = moved.substr(name_offset, header.written_name.size());
    header.comment = moved.substr(0, header.comment.size());
    const QueryBlock block{header, moved.substr(header.comment.size(), queries[i].sql.size())};
    script.procedures.push_back(query_procedure(*script.file, block, queries[i]));
  }
  return script;
}

}  // namespace sqlrun::lang
