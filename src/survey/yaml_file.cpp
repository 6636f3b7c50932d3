// The only use of yaml-cpp. It is compiled by itself, so that the loadable extension can leave it out.

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "survey/config_file.hpp"

namespace sqlrun::survey {
namespace {

/// Aliases can make a small file stand for a huge tree, so `allowance` counts the nodes down.
Setting setting_of_yaml(const YAML::Node& node, int depth, std::size_t& allowance) {
  Setting setting;
  if (node.IsScalar()) setting.text = node.Scalar();
  if (depth == deepest_setting) return setting;
  std::vector<Setting> merged;
  for (auto member = node.begin(); member != node.end() && allowance > 0; ++member) {
    --allowance;
    Setting inner =
        setting_of_yaml(node.IsMap() ? member->second : YAML::Node(*member), depth + 1, allowance);
    if (node.IsMap()) inner.key = member->first.Scalar();
    if (inner.key == "<<") {
      merged = std::move(inner.members);
    } else {
      setting.members.push_back(std::move(inner));
    }
  }
  setting.members.insert(setting.members.end(), merged.begin(), merged.end());
  return setting;
}

}  // namespace

Setting read_yaml(const source::File& file) {
  try {
    std::size_t allowance = 100'000;
    return setting_of_yaml(YAML::Load(std::string(file.text())), 0, allowance);
  } catch (const YAML::Exception& error) {
    refuse_config(file, static_cast<std::size_t>(std::max(error.mark.pos, 0)), "YAML", error.msg);
  }
}

}  // namespace sqlrun::survey
