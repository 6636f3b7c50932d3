#pragma once

#include <functional>
#include <span>
#include <vector>

#include "datagen/lifelike/purpose.hpp"
#include "datagen/model/table_model.hpp"
#include "invariant/random.hpp"
#include "invariant/step.hpp"

namespace sqlrun::invariant {

/// The values that steps give one column. There are few of them, so that they repeat.
struct ValuePool {
  std::vector<db::Value> usual;    ///< Lifelike ones.
  std::vector<db::Value> edges;    ///< Zero, empty text, bounds and their neighbours, another letter case.
  std::vector<db::Value> refused;  ///< By the column's own constraints.
  bool takes_null = false;
  /// Whether it holds counts or amounts, which may as well be those of another column.
  bool is_quantity = false;
  Domain domain;

  db::Value draw(Random& random) const;
};

/// `allows` says whether the CHECKs on this column alone accept a value.
ValuePool pool_of(const datagen::Column& column, const datagen::Purpose& purpose,
                  std::span<const db::Value> thresholds, const std::function<bool(const db::Value&)>& allows);

}  // namespace sqlrun::invariant
