// Takes the place of src/survey/yaml_file.cpp. Only Init reads YAML, and the extension refuses Init. Debian's
// static yaml-cpp cannot be linked into a shared object, and the shared one would have to be installed.

#include <stdexcept>

#include "survey/config_file.hpp"

sqlrun::survey::Setting sqlrun::survey::read_yaml(const source::File& /*file*/) {
  throw std::logic_error("the loadable extension cannot read YAML");
}
