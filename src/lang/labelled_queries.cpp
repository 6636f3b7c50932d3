#include "lang/labelled_queries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "lang/missing_semicolon.hpp"
#include "lang/placeholders.hpp"
#include "lang/token_stream.hpp"
#include "sql/head.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::lang {
namespace {

/// A statement with no label, or a query. The views are into the file.
struct SqEntry {
  std::string_view label;
  std::string_view body;  ///< Its statements, with the semicolons between them.
  std::string_view whole;
};

class SqSplitter {
 public:
  explicit SqSplitter(const source::File& file) : file_(file) { seek(0); }

  /// Throws ParseError.
  std::vector<SqEntry> entries() && {
    std::vector<SqEntry> entries;
    while (next_.kind != sql::TokenKind::End) {
      const sql::Token first = next_;
      if (first.is(";")) {
        take();
      } else if (const char mark = mark_after(first); mark == '\0') {
        const std::string_view body = statement();
        entries.push_back({{}, body, body});
      } else {
        take();
        const sql::Token opener = next_;
        seek(opener.offset_in(file_.text()) + 1);
        const std::string_view body = mark == '{' ? group(opener) : statement();
        if (body.empty())
          fail(first, fmt::format("the query '{}' has no SQL", first.text), "add it, or remove the label");
        entries.push_back({first.text, body, sql::text_between(first, last_)});
      }
    }
    return entries;
  }

 private:
  void seek(std::size_t offset) {
    lexer_ = sql::Lexer(file_.text(), offset);
    next_ = lexer_.next();
  }

  void take() { last_ = std::exchange(next_, lexer_.next()); }

  [[noreturn]] void fail(const sql::Token& at, const std::string& message, const std::string& hint) const {
    throw ParseError(Span::of(file_, at.text), message, hint);
  }

  /// The `:` or `{` that would make the next token a label; else 0.
  char mark_after(const sql::Token& word) const {
    if (word.kind != sql::TokenKind::Word) return '\0';
    const sql::Token mark = sql::Lexer(lexer_).next();
    if (mark.text == "{" || mark.text == ":") return mark.text.front();
    // To SQLite `label:SELECT` ends in a parameter, as does `LIMIT:n`.
    const bool is_joined =
        mark.text.starts_with(':') && mark.text.data() == word.text.data() + word.text.size();
    return is_joined && is_statement_word({sql::TokenKind::Word, mark.text.substr(1)}) ? ':' : '\0';
  }

  /// Takes the semicolon too. Empty if no statement is next.
  std::string_view statement() {
    const sql::Token first = next_;
    if (first.kind == sql::TokenKind::End || first.is(";") || mark_after(first) != '\0') return {};
    const std::string_view rest = file_.text().substr(first.offset_in(file_.text()));
    bool in_trigger = first.is("CREATE") && sql::head_of(rest).object == sql::Head::Object::Trigger;
    while (next_.kind != sql::TokenKind::End && next_.text != "}" && (in_trigger || !next_.is(";"))) {
      if (next_.kind == sql::TokenKind::Invalid && next_.text.find_first_of("'\"`[/") <= 1)
        fail(next_, "this is never closed, and takes in the rest of the file", "close it");
      if (mark_after(next_) != '\0')
        fail(next_, "the statement before this label does not end", "end it with ';'");
      take();
      if (last_.is(";") && next_.is("END")) in_trigger = false;
    }
    if (first.text == "}") fail(first, "this '}' closes no group of statements", "remove it");
    const std::string_view text = sql::text_between(first, last_);
    if (next_.is(";")) take();
    return text;
  }

  /// Takes the closing brace too.
  std::string_view group(const sql::Token& opener) {
    const sql::Token first = next_;
    std::string_view body;
    while (next_.text != "}") {
      const std::string_view last = statement();
      if (last.empty()) fail(opener, "this group of statements is never closed", "end it with '}'");
      body = {first.text.begin(), last.end()};
    }
    take();
    return body;
  }

  const source::File& file_;
  sql::Lexer lexer_{""};
  sql::Token next_;
  sql::Token last_;
};

/// The columns that the INSERT lists before its VALUES, or else those of its table.
std::vector<std::string> columns_to_bind(const std::vector<sql::Token>& tokens, std::size_t values,
                                         const ColumnsOfTable& columns_of) {
  if (!tokens[values - 1].is(")")) return columns_of(tokens[values - 1].name());
  std::vector<std::string> columns;
  for (std::size_t at = values - 1; at > 0 && !tokens[at].is("("); --at) {
    if (tokens[at].is_name()) columns.insert(columns.begin(), tokens[at].name());
  }
  return columns;
}

/// `VALUES ?` stands for a whole row. This gives each column a parameter of its name.
std::string with_rows_spelt_out(Span body, const ColumnsOfTable& columns_of) {
  const std::vector<sql::Token> tokens = sql::tokenize(body.text());
  std::vector<sql::Replacement> rows;
  for (std::size_t at = 1; at + 1 < tokens.size(); ++at) {
    if (!tokens[at].is("VALUES") || tokens[at + 1].kind != sql::TokenKind::Parameter) continue;
    std::vector<std::string> parameters = columns_to_bind(tokens, at, columns_of);
    if (parameters.empty()) {
      throw ParseError(
          Span::of(*body.file, tokens[at - 1].text),
          fmt::format("no source defines the table {}, so its columns are not known", tokens[at - 1].text),
          "add the file that creates it to the sources");
    }
    for (std::string& name : parameters) name = fmt::format("sqlc.arg({})", text::quote_name(name));
    rows.push_back({tokens[at + 1].text, fmt::format("({})", text::join(parameters))});
  }
  return sql::replaced(body.text(), rows);
}

/// `IN :ids` stands for a list, as sqlc's slice does.
std::string with_lists_spelt_out(const std::string& query) {
  const std::vector<sql::Token> tokens = sql::tokenize(query);
  std::vector<sql::Replacement> lists;
  for (std::size_t at = 1; at < tokens.size(); ++at) {
    if (tokens[at - 1].is("IN") && tokens[at].kind == sql::TokenKind::Parameter)
      lists.push_back(
          {tokens[at].text, fmt::format("(sqlc.slice({}))", text::quote_name(tokens[at].name()))});
  }
  return sql::replaced(query, lists);
}

/// SQLDelight allows a space between a parameter's colon and its name.
std::string with_parameters_joined(std::string text) {
  const std::vector<sql::Token> tokens = sql::tokenize(text);
  for (std::size_t at = 2; at + 1 < tokens.size(); ++at) {
    if (tokens[at].text != ":" || tokens[at + 1].kind != sql::TokenKind::Word) continue;
    const bool ends_label =
        tokens[at - 1].kind == sql::TokenKind::Word && !tokens[at - 1].is("SELECT") &&
        (tokens[at - 2].is(";") || tokens[at - 2].text == "}" || is_statement_word(tokens[at + 1]));
    if (ends_label) continue;
    const std::size_t colon = tokens[at].offset_in(text);
    const std::size_t before_name = tokens[at + 1].offset_in(text) - 1;
    if (text[before_name] == ' ') std::swap(text[colon], text[before_name]);
  }
  return text;
}

Script script_of_sq(const source::File& written, const ColumnsOfTable& columns_of) {
  std::vector<sql::Replacement> bodies;
  std::vector<std::vector<Parameter>> parameters;
  for (const SqEntry& entry : SqSplitter(written).entries()) {
    if (entry.label.empty()) continue;
    const std::string with_rows = with_rows_spelt_out(Span::of(written, entry.body), columns_of);
    PlainQuery query = name_placeholders(with_lists_spelt_out(name_placeholders(with_rows).sql));
    bodies.push_back({entry.body, std::move(query.sql)});
    parameters.emplace_back();
    for (const std::string& name : query.parameters)
      parameters.back().push_back({.name = name, .is_list = query.lists.contains(name)});
  }

  Script script{
      .file = std::make_shared<const source::File>(written.path(), sql::replaced(written.text(), bodies))};
  const source::File& file = *script.file;
  const auto as_statement = [&](std::string_view text) {
    return Statement{Span::of(file, text), Sql{Span::of(file, text)}};
  };
  const std::string stem = std::filesystem::path(file.path()).stem();
  for (const SqEntry& entry : SqSplitter(file).entries()) {
    if (entry.label.empty()) {
      script.steps.emplace_back(as_statement(entry.body));
      continue;
    }
    Procedure query{.kind = Procedure::Kind::NamedQuery,
                    .name = {stem, std::string(entry.label), Span::of(file, entry.label)},
                    .span = Span::of(file, entry.whole)};
    query.parameters = std::move(parameters.at(script.procedures.size()));
    for (const std::string_view statement : sql::split_statements(entry.body))
      query.body.push_back(as_statement(statement));
    query.is_atomic = query.body.size() > 1;
    query.null_equals_null = true;
    script.procedures.push_back(std::move(query));
  }
  return script;
}

}  // namespace

Script parse_labelled_queries(const source::FilePtr& file, const ColumnsOfTable& columns_of,
                              source::Diagnostics& diagnostics) {
  const source::File written(file->path(), with_parameters_joined(std::string(file->text())));
  try {
    return script_of_sq(written, columns_of);
  } catch (const ParseError& error) {
    diagnostics.error(error.where, error.what(), error.hint);
    return {.file = file};
  }
}

}  // namespace sqlrun::lang
