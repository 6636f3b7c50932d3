#include "invariant/value_pool.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "datagen/lifelike/samples.hpp"
#include "datagen/solver/text_patterns.hpp"

namespace sqlrun::invariant {
namespace {

using datagen::Purpose;
using Values = std::vector<db::Value>;

constexpr std::int64_t usual_values = 4;
// Sums and products of such numbers stay exact. An overflow would break almost any sound rule.
constexpr std::int64_t large_number = 1'000'000;

Values integers(std::initializer_list<std::int64_t> numbers) { return {numbers.begin(), numbers.end()}; }

void add_neighbours(datagen::Number number, Values& values) {
  const datagen::Number step = std::trunc(number) == number ? 1 : 0.01L;
  for (const datagen::Number near : {number, number - step, number + step})
    values.push_back(datagen::number_value(near));
}

class PoolBuilder {
 public:
  PoolBuilder(const datagen::Column& column, const Purpose& purpose) : column_(column), purpose_(purpose) {
    for (std::int64_t n = 1; n <= usual_values; ++n) usual.push_back(datagen::sample_of(purpose, {n, n}));
    const bool is_listed = purpose.kind == Purpose::Kind::State || purpose.kind == Purpose::Kind::Flag;
    if (is_listed) {
      read_states();
    } else if (purpose.kind == Purpose::Kind::Time) {
      read_time();
    } else if (purpose.kind == Purpose::Kind::Json) {
      read_json();
    } else if (datagen::number_of(usual.front())) {
      read_number();
    } else {
      read_text();
    }
  }

  void add_thresholds(std::span<const db::Value> thresholds) {
    const bool holds_numbers = datagen::number_of(usual.front()).has_value();
    for (const db::Value& threshold : thresholds) {
      const auto number = datagen::number_of(threshold);
      if (number && holds_numbers && is_open) {
        add_neighbours(*number, edges);
      } else if (purpose_.kind == Purpose::Kind::State ? number.has_value() == holds_numbers
                                                       : !number && !holds_numbers && is_open) {
        edges.push_back(threshold);
      } else if (purpose_.kind == Purpose::Kind::Time && datagen::is_iso_date_time(db::to_text(threshold))) {
        edges.push_back(threshold);
      }
    }
  }

  Values usual;
  Values edges;
  Values outsiders;  ///< Of use only if the column refuses them.
  Values simplest;
  bool is_open = false;

 private:
  void read_states() {
    simplest = usual = purpose_.states;
    outsiders = {datagen::number_of(usual.front()) ? db::Value(large_number) : db::Value("a")};
    // With no CHECK, a number such as `level` only looks like a state.
    if (purpose_.kind == Purpose::Kind::State && !purpose_.has_all_states &&
        datagen::number_of(usual.front()))
      edges = integers({0, -1});
  }

  void read_time() {
    simplest = usual;
    Purpose future = purpose_;
    future.moment = Purpose::Moment::Future;
    edges.push_back(datagen::sample_of(future, {}));
    if (const auto* number = std::get_if<std::int64_t>(&usual.front())) edges.emplace_back(*number + 1);
    if (auto next = datagen::shifted_date_time(db::to_text(usual.front()), 1)) edges.emplace_back(*next);
  }

  void read_json() {
    const auto inside = [&](std::size_t i) {
      const std::string whole = db::to_text(usual[i]);
      return whole.substr(1, whole.size() - 2);
    };
    edges = {as_stored(purpose_.is_array ? "[]" : "{}")};
    simplest = edges;
    simplest.insert(simplest.end(), usual.begin(), usual.end());
    if (!purpose_.is_array) return;
    for (const std::string& more : {inside(1), inside(0), inside(1) + "," + inside(2)})
      simplest.push_back(edges.emplace_back(as_stored("[" + inside(0) + "," + more + "]")));
  }

  db::Value as_stored(const std::string& text) const {
    return std::holds_alternative<db::Blob>(usual.front()) ? db::Value(db::Blob{text}) : db::Value(text);
  }

  void read_number() {
    is_open = true;
    const bool is_name = column_.is_key || purpose_.kind == Purpose::Kind::Identifier;
    simplest = is_name ? integers({1, 2, 3, 4, 5, 0, -1}) : integers({0, 1, 2, 3, -1});
    for (db::Value& small : integers({1, 2, 3, 5})) usual.push_back(std::move(small));
    edges = integers({0, 0, 1, -1, large_number});
    if (column_.affinity == db::Affinity::Real || purpose_.decimals > 0) edges.emplace_back(0.5);
    for (const auto& bound : {purpose_.range.low, purpose_.range.high}) {
      if (bound && std::abs(*bound) <= large_number) add_neighbours(*bound, edges);
    }
  }

  void read_text() {
    constexpr datagen::Number longest = 2'000;
    is_open = true;
    const std::string first = db::to_text(usual.front());
    std::vector<std::string> texts{"", datagen::upper_case(first)};
    if (purpose_.kind == Purpose::Kind::Text || purpose_.kind == Purpose::Kind::Unknown)
      texts.insert(texts.end(), {"a", "A", "it's", "\xC3\xA9", "%", first + " ", first + " " + first});
    for (const auto& bound : {purpose_.length.low, purpose_.length.high}) {
      if (!bound || *bound < 1 || *bound > longest) continue;
      const auto length = static_cast<std::size_t>(*bound);
      for (const std::size_t near : {length - 1, length, length + 1}) texts.emplace_back(near, 'a');
    }
    for (const std::string& text : texts) edges.push_back(as_stored(text));
    for (const char* text : {"a", "b", "c", "d", "", "A"}) simplest.push_back(as_stored(text));
  }

  const datagen::Column& column_;
  const Purpose& purpose_;
};

}  // namespace

db::Value ValuePool::draw(Random& random) const {
  if (takes_null && random.percent(20)) return db::Null();
  return random.one_of(!edges.empty() && random.percent(35) ? edges : usual);
}

ValuePool pool_of(const datagen::Column& column, const Purpose& purpose,
                  std::span<const db::Value> thresholds,
                  const std::function<bool(const db::Value&)>& allows) {
  PoolBuilder built(column, purpose);
  built.add_thresholds(thresholds);
  ValuePool pool;
  const auto allowed_of = [&](const Values& values) {
    Values allowed;
    for (const db::Value& value : values) {
      if (const auto stored = column.stored(value))
        (allows(*stored) ? allowed : pool.refused).push_back(*stored);
    }
    return allowed;
  };
  pool.usual = allowed_of(built.usual);
  pool.edges = allowed_of(built.edges);
  pool.domain = {allowed_of(built.simplest), built.is_open};
  allowed_of(built.outsiders);
  pool.takes_null = !column.needs_value && allows(db::Null());
  if (column.not_null) pool.refused.emplace_back(db::Null());
  if (pool.takes_null) pool.domain.simplest.emplace_back(db::Null());
  pool.is_quantity = built.is_open && !column.is_key && datagen::number_of(built.usual.front()) &&
                     purpose.kind != Purpose::Kind::Identifier;
  return pool;
}

}  // namespace sqlrun::invariant
