#include "db/value.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "db/storage/database_file.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::db {
namespace {

std::string_view number_start(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n\f\r"), text.size()));
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const std::size_t digit = text.starts_with('-') ? 1 : 0;
  // from_chars would also take "inf" and "nan", which are text to SQLite.
  return text.find_first_of("0123456789.") == digit ? text : "";
}

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  text = number_start(text.substr(0, text.find_last_not_of(" \t\n\f\r") + 1));
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::string real_in_full(double real) {
  if (std::isinf(real)) return real > 0 ? "Inf" : "-Inf";
  const std::string digits = fmt::format("{}", real);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

// Releases differ in how many digits they give, so SQLite is asked.
std::string real_as_sqlite_text(double real) {
  const Database scratch = open_in_memory();
  Statement cast(scratch, "SELECT CAST(? AS TEXT)", std::array{Value(real)});
  return cast.next() ? cast.text(0) : "";
}

std::string blob_literal(std::string_view bytes) {
  std::string literal = "x'";
  for (const char byte : bytes) literal += fmt::format("{:02X}", static_cast<unsigned char>(byte));
  return literal + "'";
}

}  // namespace

Affinity affinity_of(std::string_view declared_type) {
  const std::string type = text::fold(declared_type);
  const auto has = [&](std::string_view part) { return type.find(part) != std::string::npos; };
  if (has("int")) return Affinity::Integer;
  if (has("char") || has("clob") || has("text")) return Affinity::Text;
  if (has("blob") || type.empty()) return Affinity::Blob;
  return has("real") || has("floa") || has("doub") ? Affinity::Real : Affinity::Numeric;
}

Value with_affinity(Value value, Affinity affinity) {
  if (affinity == Affinity::Blob) return value;
  if (affinity == Affinity::Text) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
    if (const auto* real = std::get_if<double>(&value)) return real_as_sqlite_text(*real);
    return value;
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    if (const auto integer = whole_text_as<std::int64_t>(*text)) {
      value = *integer;
    } else if (const auto real = whole_text_as<double>(*text)) {
      value = *real;
    }
  }
  if (affinity == Affinity::Real) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return static_cast<double>(*integer);
  } else if (const auto* real = std::get_if<double>(&value)) {
    if (std::abs(*real) < 0x1p63 && *real == std::trunc(*real)) return static_cast<std::int64_t>(*real);
  }
  return value;
}

bool is_true(const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer != 0;
  if (const auto* real = std::get_if<double>(&value)) return *real != 0;
  const std::string bytes = to_text(value);
  const std::string_view start = number_start(bytes);
  double leading = 0;
  std::from_chars(start.begin(), start.end(), leading);
  return leading != 0;
}

std::string_view type_name(const Value& value) {
  constexpr std::array<std::string_view, 5> names = {"null", "integer", "real", "text", "blob"};
  return names.at(value.index());
}

std::string to_text(const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
  if (const auto* real = std::get_if<double>(&value)) return real_in_full(*real);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* blob = std::get_if<Blob>(&value)) return blob->bytes;
  return "NULL";
}

std::string to_literal(const Value& value) {
  if (const auto* blob = std::get_if<Blob>(&value)) return blob_literal(blob->bytes);
  if (const auto* text = std::get_if<std::string>(&value)) {
    // These would not survive being saved in a source file and read again.
    const bool fragile = text->find_first_of(std::string_view("\0\r", 2)) != std::string::npos;
    if (fragile || !text::is_utf8(*text)) return "CAST(" + blob_literal(*text) + " AS TEXT)";
    return text::quote_text(*text);
  }
  if (const auto* real = std::get_if<double>(&value); real != nullptr && std::isinf(*real)) {
    return *real > 0 ? "9e999" : "-9e999";
  }
  return to_text(value);
}

}  // namespace sqlrun::db
