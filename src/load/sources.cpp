#include "load/sources.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <unordered_set>
#include <utility>

#include "db/host/host.hpp"
#include "exec/program.hpp"
#include "lang/labelled_queries.hpp"
#include "lang/named_queries.hpp"
#include "lang/parser.hpp"
#include "layout/discovery.hpp"
#include "layout/migration.hpp"
#include "layout/room.hpp"
#include "load/sqldelight.hpp"
#include "source/reader.hpp"
#include "sql/head.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::load {
namespace {

/// What the parsing of a file needs to know of the project.
struct ParseContext {
  const layout::Placeholders& placeholders;
  const DeclaredColumns& columns;
  const db::Host* host;
};

lang::Script script_of_room(const source::File& json) {
  const layout::RoomSchema schema = layout::room_schema(json);
  lang::Script script{.file = schema.file};
  for (const source::Span statement : schema.statements)
    script.steps.emplace_back(lang::Statement{statement, lang::Sql{statement}});
  return script;
}

lang::Script parse_file(const source::FilePtr& file, const DeclaredColumns& columns,
                        source::Diagnostics& diagnostics) {
  if (text::has_suffix(file->path(), ".sq")) {
    return lang::parse_labelled_queries(
        file, [&](const std::string& table) { return columns.of(table); }, diagnostics);
  }
  std::optional<lang::Script> queries = lang::parse_named_queries(file, diagnostics);
  return queries ? std::move(*queries) : lang::parse_script(file, diagnostics);
}

/// One file, read and parsed apart from all others, so that any thread can do it.
struct ParsedFile {
  std::shared_ptr<const lang::Script> script;  ///< Null if the file could not be read.
  source::Diagnostics diagnostics;
};

/// `reason` is the `.read` that asks for the file, if one does.
ParsedFile read_and_parse(const std::filesystem::path& path, const ParseContext& context,
                          const lang::Read* reason = nullptr) {
  ParsedFile parsed;
  try {
    if (context.host != nullptr && context.host->has_open(path)) {
      throw source::DiagnosedError(
          Diagnostic{.message = fmt::format("'{}' is part of the connection's database. Name a file of SQL.",
                                            path.string())});
    }
    const source::FilePtr file = source::read_file(path, parsed.diagnostics);
    parsed.script = std::make_shared<const lang::Script>(
        layout::is_room_schema(*file)
            ? script_of_room(*file)
            : parse_file(layout::up_part(file, parsed.diagnostics, context.placeholders), context.columns,
                         parsed.diagnostics));
  } catch (const source::DiagnosedError& error) {
    parsed.diagnostics.add(reason == nullptr ? error.errors().front()
                                             : source::error_at(reason->span, error.what()));
  }
  return parsed;
}

/// Takes files in load order, each once, and follows their `.read` commands.
class ScriptCollector {
 public:
  ScriptCollector(const ParseContext& context, source::Diagnostics& diagnostics)
      : context_(context), diagnostics_(diagnostics) {}

  /// The file and those that it reads, less any that were taken before. `parsed` is the file, if that work
  /// is already done.
  Scripts take(const std::filesystem::path& path, const std::optional<ParsedFile>& parsed) {
    if (is_new(path)) add(parsed ? *parsed : read_and_parse(path, context_));
    while (!pending_.empty()) {
      const lang::Read* read = pending_.back();
      pending_.pop_back();
      if (const auto target = path_named_at(read->span, read->path); is_new(target))
        add(read_and_parse(target, context_, read));
    }
    return std::exchange(taken_, {});
  }

 private:
  bool is_new(const std::filesystem::path& path) { return seen_.insert(source::identity_of(path)).second; }

  void add(const ParsedFile& parsed) {
    diagnostics_.add_all(parsed.diagnostics);
    if (!parsed.script) return;
    taken_.push_back(parsed.script);
    for (auto step = parsed.script->steps.rbegin(); step != parsed.script->steps.rend(); ++step) {
      if (const auto* read = std::get_if<lang::Read>(&*step)) pending_.push_back(read);
    }
  }

  const ParseContext& context_;
  source::Diagnostics& diagnostics_;
  std::unordered_set<std::string> seen_;
  std::vector<const lang::Read*> pending_;  ///< The next is at the back.
  Scripts taken_;
};

bool builds_a_schema(const lang::Script& script) {
  return std::ranges::any_of(script.steps, [](const auto& step) {
    const auto* statement = std::get_if<lang::Statement>(&step);
    return statement != nullptr && sql::head_of(statement->span.text()).object != sql::Head::Object::None;
  });
}

/// Keeps only the declarations of a source that builds a schema.
void leave_schema_to_the_host(Scripts& of_source, source::Diagnostics& diagnostics) {
  const auto first =
      std::ranges::find_if(of_source, [](const auto& script) { return builds_a_schema(*script); });
  if (first == of_source.end()) return;
  diagnostics.add({.severity = source::Severity::Note,
                   .place = {.file = (*first)->file->path()},
                   .message = "the connection has a schema, so the top-level SQL of this source is not run",
                   .hint = "to run it on top, name the sources in the call"});
  for (auto& script : of_source) {
    lang::Script declarations = *script;
    declarations.steps.clear();
    script = std::make_shared<const lang::Script>(std::move(declarations));
  }
}

}  // namespace

bool starts_from_a_database(const ProjectOptions& options) {
  return !options.database.empty() || (options.host && options.host->copy().has_schema);
}

bool defines_tests(const lang::Script& script) {
  const auto is_test = [](const lang::Procedure& procedure) {
    return procedure.kind == lang::Procedure::Kind::Defined && text::has_prefix(procedure.name.name, "test");
  };
  const bool is_schema =
      text::same_name(std::filesystem::path(script.file->path()).filename().string(), "schema.sql");
  return !is_schema && (!script.classes.empty() ||
                        std::any_of(script.procedures.begin(), script.procedures.end(), is_test));
}

std::filesystem::path path_named_at(source::Span command, const std::string& path) {
  std::error_code unreadable;
  if (std::filesystem::exists(path, unreadable)) return path;
  return (std::filesystem::path(command.file->path()).parent_path() / path).lexically_normal();
}

Scripts read_sources(const ProjectOptions& options, source::Diagnostics& diagnostics,
                     const ForEach& for_each) {
  const bool has_database = starts_from_a_database(options);
  const auto paths = options.sources.empty() ? layout::default_sources(has_database) : options.sources;
  if (options.sources.empty() && !has_database) layout::note_default_schema(diagnostics);
  if (paths.empty() && !has_database) {
    throw Error(
        "no sources found: this folder has no schema.sql, migrations/ or tests/. Name the files or folders, "
        "as in `sqlrun RunAll db/`, or list them under `source` in sqlrun.toml.");
  }
  const std::vector<layout::FoundFile> files = layout::find_files(
      paths, diagnostics, {.exclude = options.exclude, .migrator = options.migrations.migrator});
  const DeclaredColumns columns(files);
  const ParseContext context{options.migrations.placeholders, columns, options.host.get()};
  std::vector<std::optional<ParsedFile>> parsed(files.size());
  if (for_each)
    for_each(files.size(), [&](std::size_t i) { parsed[i] = read_and_parse(files[i].path, context); });

  ScriptCollector collector(context, diagnostics);
  const bool has_hosts_schema =
      options.host && options.host->replaces_schema_sources && !options.sources.empty();
  const auto append = [](Scripts& to, Scripts more) {
    std::move(more.begin(), more.end(), std::back_inserter(to));
  };
  Scripts scripts;
  for (std::size_t i = 0; i < files.size();) {
    Scripts of_source;
    Scripts tests_last;
    for (const std::size_t origin = files[i].origin; i < files.size() && files[i].origin == origin; ++i) {
      Scripts group = collector.take(files[i].path, parsed[i]);
      Scripts& destination = !group.empty() && defines_tests(*group.front()) ? tests_last : of_source;
      append(destination, std::move(group));
    }
    if (has_hosts_schema && tests_last.empty()) leave_schema_to_the_host(of_source, diagnostics);
    append(scripts, std::move(of_source));
    append(scripts, std::move(tests_last));
  }
  return scripts;
}

Scripts read_sources(const ProjectOptions& options) {
  source::Diagnostics diagnostics(options.on_diagnostic);
  Scripts scripts = read_sources(options, diagnostics);
  diagnostics.throw_if_any();
  return scripts;
}

Scripts parse_installed(const std::vector<source::FilePtr>& files, const Scripts& sources,
                        source::Diagnostics& diagnostics) {
  if (files.empty()) return {};
  const auto key = [](std::string_view kind, const lang::Name& name) {
    return std::string(kind) + name.full();
  };
  const auto procedure_key = [&](const lang::Procedure& procedure) {
    const bool of_file = procedure.name.qualifier.empty() && exec::belongs_to_a_class(procedure.name.name);
    return key("procedure " + (of_file ? exec::class_of(procedure) + "." : ""), procedure.name);
  };
  text::NameSet declared;
  for (const auto& script : sources) {
    declared.insert("file " + script->file->path());
    for (const auto& procedure : script->procedures) declared.insert(procedure_key(procedure));
    for (const auto& test_class : script->classes) declared.insert(key("class ", test_class.name));
    for (const auto& function : script->functions) declared.insert(key("function ", function.name));
    for (const auto& collation : script->collations) declared.insert(key("collation ", collation.name));
    for (const auto& module : script->modules) declared.insert(key("module ", module.name));
  }
  Scripts scripts;
  for (const source::FilePtr& file : files) {
    if (declared.contains("file " + file->path())) continue;
    lang::Script script = parse_file(file, DeclaredColumns(), diagnostics);
    std::erase_if(script.procedures, [&](const auto& one) { return declared.contains(procedure_key(one)); });
    std::erase_if(script.classes,
                  [&](const auto& one) { return declared.contains(key("class ", one.name)); });
    std::erase_if(script.functions,
                  [&](const auto& one) { return declared.contains(key("function ", one.name)); });
    std::erase_if(script.collations,
                  [&](const auto& one) { return declared.contains(key("collation ", one.name)); });
    std::erase_if(script.modules,
                  [&](const auto& one) { return declared.contains(key("module ", one.name)); });
    scripts.push_back(std::make_shared<const lang::Script>(std::move(script)));
  }
  return scripts;
}

}  // namespace sqlrun::load
