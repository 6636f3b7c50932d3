#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

// psql's variables, and the four ways of referring to one: :x, :'x', :"x" and :{?x}.

namespace sqlrun::postgres {

/// As psql reads `on`, `off`, `1`, `tru` and so on. None if it is no boolean.
std::optional<bool> psql_boolean(std::string_view value);

class Variables {
 public:
  /// Those that psql starts with when pg_prove runs it.
  Variables();

  /// Gives the reason if psql would refuse the name or the value.
  [[nodiscard]] std::optional<std::string> set(const std::string& name, std::string value);
  /// For a name and value that are known to be good.
  void put(const std::string& name, std::string value) { values_[name] = std::move(value); }
  void unset(const std::string& name);

  /// Null if it is not set.
  const std::string* find(std::string_view name) const;
  bool is_on(std::string_view name) const;

  struct Reference {
    std::size_t length = 0;
    std::string_view name;
    std::string replacement;
    /// Of the form :x, whose value psql reads as if it had been typed.
    bool is_plain = false;
  };
  /// The reference that `text` starts with. None if there is none, or its variable is not set.
  std::optional<Reference> reference_at(std::string_view text) const;

 private:
  std::map<std::string, std::string, std::less<>> values_;
};

/// A string literal that means the same whatever standard_conforming_strings says.
std::string quoted_literal(std::string_view text);

}  // namespace sqlrun::postgres
