#include "engines/postgres/functions/trace.hpp"

#include <algorithm>
#include <optional>

#include "engines/postgres/code/context.hpp"
#include "engines/postgres/code/tokens.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

struct Place {
  std::string procedure;
  const source::File* file = nullptr;
  int line = 0;
};

CallSite site_at(const Place& place) {
  return {place.procedure, place.file->path(), place.line, std::string(place.file->line_text(place.line))};
}

int line_feeds(std::string_view text) { return static_cast<int>(std::ranges::count(text, '\n')); }

int first_line(const Script& script, std::string_view part) {
  return source::Span::of(*script.file, part).line();
}

std::string qualified(const std::string& schema, const std::string& name) {
  return schema.empty() ? name : schema + "." + name;
}

bool could_be(const Routine& routine, const Frame& frame, const Step& step) {
  if (frame.name.empty()) {
    return routine.name.empty() && step.statement != nullptr &&
           step.script->routine_in(*step.statement) == &routine;
  }
  const bool same_schema = frame.schema.empty() || routine.schema.empty() || frame.schema == routine.schema;
  return same_schema && kept_name(routine.name) == frame.name;
}

/// Tells overloads apart. The server spells types its own way, but mostly starts them alike: int, integer.
int likeness(const Routine& routine, const Frame& frame) {
  std::size_t count = 0;
  int depth = 0;
  for (const Token& token : tokenize(routine.parameters)) {
    depth += static_cast<int>(token.is("(")) - static_cast<int>(token.is(")"));
    if (depth == 1 && !token.is("(") && (count == 0 || token.is(","))) ++count;
  }
  const std::string parameters = text::fold(routine.parameters);
  const auto types_found = std::ranges::count_if(frame.parameter_types, [&](const std::string& type) {
    return parameters.find(type.substr(0, 3)) != std::string::npos;
  });
  return static_cast<int>(types_found) + static_cast<int>(count == frame.parameter_types.size());
}

std::optional<Place> place_of(const Frame& frame, const FunctionTest& test, const Step& step) {
  std::optional<Place> place;
  int best = 0;
  for (const ScriptPtr& script : test.scripts) {
    for (const Routine& routine : script->routines) {
      const int lines_down = std::max(frame.line - 1, 0);
      if (!could_be(routine, frame, step) || lines_down > line_feeds(routine.body)) continue;
      // Among equals the last one wins, as it replaced the others.
      if (const int score = likeness(routine, frame); score >= best) {
        best = score;
        place = {qualified(routine.schema, routine.name), script->file.get(),
                 first_line(*script, routine.body) + lines_down};
      }
    }
  }
  return place;
}

/// The line of the error within a top-level statement, which includes the body of any routine that it
/// defines.
int line_in_statement(const Step& step, const ServerError& error, bool has_position) {
  std::string_view part = step.statement->text;
  if (!has_position) return first_line(*step.script, part);
  const Routine* routine = step.script->routine_in(*step.statement);
  const bool in_body = routine != nullptr && error.query.size() <= routine->body.size();
  if (in_body) part = routine->body;
  const int lines_down = line_feeds(std::string_view(error.query).substr(0, error.offset.value_or(0)));
  return first_line(*step.script, part) + std::min(lines_down, line_feeds(part));
}

/// A frame gives the line on which a statement starts. The error's position may be on a later line.
void move_to_position(Place& place, const ServerError& error) {
  if (!error.offset) return;
  const std::string_view query = error.query;
  const int line = place.line + line_feeds(query.substr(0, *error.offset));
  const std::string_view at_fault =
      query.substr(*error.offset, query.find_first_of(" \n", *error.offset) - *error.offset);
  if (line <= place.file->line_at(place.file->text().size()) &&
      place.file->line_text(line).find(at_fault) != std::string_view::npos) {
    place.line = line;
  }
}

}  // namespace

Trace trace_error(const FunctionTest& test, const Step& step, const ServerError& error) {
  std::vector<Frame> frames = frames_of(error.context);
  // The outermost frame is the batch's own DO block, which the user did not write.
  if (step.kind != Step::Kind::Call && !frames.empty() && frames.back().name.empty()) frames.pop_back();

  Trace trace;
  for (const Frame& frame : frames) {
    if (auto place = place_of(frame, test, step)) {
      if (&frame == &frames.front()) move_to_position(*place, error);
      trace.sites.push_back(site_at(*place));
    } else if (!frame.name.empty() && frame.name != "assert") {
      trace.elsewhere.push_back(frame.shown());
    }
  }
  const bool in_do_block = !trace.sites.empty() && trace.sites.back().procedure.empty();
  if (step.kind == Step::Kind::Load && !in_do_block) {
    const int line = line_in_statement(step, error, error.offset && frames.empty());
    trace.sites.push_back(site_at({"", step.script->file.get(), line}));
  }
  if (trace.sites.empty()) trace.sites.push_back(definition_site(test));
  return trace;
}

CallSite definition_site(const FunctionTest& test) {
  return site_at({"test." + test.function, test.scripts.back()->file.get(), test.listed.test.line});
}

}  // namespace sqlrun::postgres
