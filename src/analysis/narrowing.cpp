#include "analysis/narrowing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "db/library.hpp"
#include "load/schema_places.hpp"
#include "sql/given_names.hpp"
#include "sqlrun/error.hpp"
#include "text/unicode.hpp"

namespace sqlrun::analysis {
namespace {

/// Only `*` and `?` are special.
bool fits_wildcard(std::string_view pattern, std::string_view name) {
  std::string glob;
  for (const char c : text::fold(pattern)) glob += c == '[' ? "[[]" : std::string(1, c);
  return db::matches_glob(glob, text::fold(name));
}

bool names_object(const std::string& pattern, const Subject& subject) {
  const std::string bare = sql::unquoted(pattern);
  const auto fits = [&](const std::string& name) {
    return !name.empty() &&
           (fits_wildcard(bare, name) ||
            (pattern.find('.') != std::string::npos && fits_wildcard(pattern, subject.schema + "." + name)));
  };
  // Were "table orders" tried against any pattern, `t*` would choose every table and trigger.
  const std::string_view kind_word = std::string_view(subject.object).substr(0, subject.object.find(' ') + 1);
  return fits(subject.name) || fits(subject.table) ||
         (text::has_prefix(pattern, kind_word) && fits_wildcard(pattern, subject.object));
}

/// The file itself, or a folder that it is in. A wildcard must look like a path, or `s*` would choose all of
/// schema.sql along with the tables that it was meant for.
bool names_file(const std::string& pattern, const std::string& file) {
  namespace fs = std::filesystem;
  if (pattern.find_first_of("*?") != std::string::npos && pattern.find_first_of("/.") == std::string::npos)
    return false;
  const auto holds = [](const fs::path& wanted, const fs::path& path) {
    const std::string normal = path.lexically_normal().string();
    return fits_wildcard(wanted.lexically_normal().string(), normal) ||
           fits_wildcard((wanted / "*").lexically_normal().string(), normal);
  };
  // As written, `*/a.sql` fits `../db/a.sql`. From the root, every spelling of a path fits.
  return fits_wildcard(pattern, fs::path(file).filename().string()) ||
         (fs::path(pattern).lexically_normal() != "." && holds(pattern, file)) ||
         holds(fs::absolute(pattern), fs::absolute(file));
}

bool pattern_chooses(const std::string& pattern, const Subject& subject) {
  return names_object(pattern, subject) ||
         (subject.place && names_file(pattern, subject.place->file->path()));
}

/// One set of options serves coverage and mutation, so a pattern may name what only one of them measures.
std::vector<Subject> whole_objects_of(const load::LoadedProject& project) {
  const load::SchemaPlaces places(project.scripts());
  std::vector<Subject> objects;
  for (const db::SchemaObject& object : project.catalog().objects())
    objects.push_back(subject_in(object, SubjectKind(), places.of(object)));
  for (const lang::Procedure* procedure : procedures_under_test(project))
    objects.push_back(subject_in(*procedure, procedure->body.front().span));
  return objects;
}

[[noreturn]] void refuse_pattern(const std::string& pattern, const std::vector<const Subject*>& subjects) {
  text::NameSet names;
  for (const Subject* subject : subjects) {
    names.insert(subject->name);
    if (subject->place) names.insert(subject->place->file->path());
  }
  std::string letters = pattern;
  std::erase_if(letters, [](char c) { return c == '*' || c == '?'; });
  std::vector<std::string> nearest = text::nearest_names(letters, {names.begin(), names.end()});
  // `odr*` is nearer to how `orders` starts than to any whole name.
  constexpr std::size_t most_names = 5;
  for (const std::string& name : names) {
    if (pattern.ends_with('*') && nearest.size() < most_names && std::ranges::count(nearest, name) == 0 &&
        !text::nearest_names(letters, {name.substr(0, letters.size())}).empty())
      nearest.push_back(name);
  }
  const std::string advice = nearest.empty()
                                 ? "Give the name of a table, view, trigger, index, query or procedure, or a "
                                   "file that defines one. `*` and `?` are wildcards."
                                 : "The nearest names: " + text::join(nearest) + ".";
  throw Error(text::visible(fmt::format("--only '{}' matches no object or file. {}", pattern, advice),
                            text::Lines::Escape));
}

}  // namespace

Narrowing::Narrowing(std::vector<std::string> patterns, std::vector<std::string> kinds)
    : patterns_(std::move(patterns)), kind_names_(std::move(kinds)) {
  for (const std::string& name : kind_names_) {
    const std::optional<std::vector<SubjectKind>> named = kinds_named(name);
    if (!named) {
      throw Error(fmt::format("--kind '{}' is unknown.{} The kinds are {}.", text::visible(name),
                              text::did_you_mean(name, analysis::kind_names()),
                              text::join(analysis::kind_names())));
    }
    kinds_.insert(named->begin(), named->end());
  }
}

std::string Narrowing::options() const {
  std::vector<std::string> words;
  words.reserve(patterns_.size() + kind_names_.size());
  for (const std::string& pattern : patterns_) words.push_back("--only '" + pattern + "'");
  for (const std::string& kind : kind_names_) words.push_back("--kind " + kind);
  return text::visible(text::join(words, " "), text::Lines::Escape);
}

bool Narrowing::chooses(const Subject& subject) const {
  return (kinds_.empty() || kinds_.contains(subject.kind)) && chooses_object_of(subject);
}

bool Narrowing::chooses_object_of(const Subject& subject) const {
  return patterns_.empty() || std::ranges::any_of(patterns_, [&](const std::string& pattern) {
           return pattern_chooses(pattern, subject);
         });
}

void Narrowing::check(const load::LoadedProject& project, std::span<const Subject* const> all,
                      std::string_view noun) const {
  if (!narrows()) return;
  const std::vector<Subject> objects = whole_objects_of(project);
  std::vector<const Subject*> known(all.begin(), all.end());
  for (const Subject& object : objects) known.push_back(&object);
  for (const std::string& pattern : patterns_) {
    if (std::ranges::none_of(known,
                             [&](const Subject* subject) { return pattern_chooses(pattern, *subject); }))
      refuse_pattern(pattern, known);
  }
  std::set<SubjectKind> kinds_there;
  for (const Subject* subject : all) {
    if (chooses(*subject)) return;
    if (chooses_object_of(*subject)) kinds_there.insert(subject->kind);
  }
  std::vector<std::string> names;
  names.reserve(kinds_there.size());
  for (const SubjectKind kind : kinds_there) names.emplace_back(name_of(kind));
  throw Error(fmt::format("There is no {} in what {} chooses, so there is no score. {}", noun, options(),
                          names.empty() ? "Choose more, or leave the options out."
                                        : "The kinds that have one: " + text::join(names) + "."));
}

}  // namespace sqlrun::analysis
