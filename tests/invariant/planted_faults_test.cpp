// The schemas and their faults are in faults/, which has a README.

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <vector>

#include "invariant/invariant_source.hpp"
#include "support/loaded_source.hpp"

namespace sqlrun::testing {
namespace {

struct PlantedFault {
  std::size_t steps = 0;
  std::string title;
  std::string sound_text;
  std::string faulty_text;
};

std::vector<PlantedFault> faults_listed_in(const std::string& file) {
  constexpr std::string_view heading = "-- fault in ";
  std::vector<PlantedFault> faults;
  for (const std::string_view view : text::lines_of(file)) {
    const std::string line(view);
    if (line.starts_with(heading)) faults.push_back({std::stoul(line.substr(heading.size())), line, "", ""});
    if (line.starts_with("-- - ")) faults.back().sound_text = line.substr(5);
    if (line.starts_with("-- + ")) faults.back().faulty_text = line.substr(5);
  }
  return faults;
}

/// The same source as an ordinary test, with the steps before the rule.
std::string with_steps_pasted(std::string source, const std::vector<std::string>& steps) {
  constexpr std::string_view opening = "T.test() BEGIN";
  const std::size_t attributes = source.find("[[invariant");
  source.erase(attributes, source.find('\n', attributes) - attributes);
  return source.insert(source.find(opening) + opening.size(), "\n" + text::join(steps, "\n"));
}

std::string with_runs(std::string source, int runs) {
  return source.insert(source.find("]]", source.find("[[invariant")), ", runs=" + std::to_string(runs));
}

std::vector<std::string> schemas_with_faults() {
  std::vector<std::string> names;
  for (const auto& entry :
       std::filesystem::directory_iterator(repository_root() / "tests/invariant/faults")) {
    if (entry.path().extension() == ".sql") names.push_back(entry.path().stem());
  }
  return names;
}

class PlantedFaults : public ::testing::TestWithParam<std::string> {
 protected:
  const std::string file_ = test_file("invariant/faults/" + GetParam() + ".sql");
  const std::string sound_ = file_.substr(0, file_.find("-- fault in"));
};

TEST_P(PlantedFaults, TheSoundSchemaPasses) {
  const TestResult result = run_with_options(with_runs(sound_, 5), {}).at(0);
  EXPECT_EQ(result.outcome, Outcome::Success) << result.message;
  EXPECT_FALSE(result.asserted_nothing);
  EXPECT_TRUE(result.warnings.empty());
}

TEST_P(PlantedFaults, EachHasOnePlaceInTheSchema) {
  for (const PlantedFault& fault : faults_listed_in(file_)) {
    EXPECT_NE(sound_.find(fault.sound_text), std::string::npos) << fault.title;
    EXPECT_EQ(sound_.find(fault.sound_text), sound_.rfind(fault.sound_text)) << fault.title;
  }
}

// The benchmark tries them all, with several seeds and both isolations.
TEST_P(PlantedFaults, TheFirstIsFoundInTheFewestStepsAndFailsAgainWhenPasted) {
  const PlantedFault fault = faults_listed_in(file_).at(0);
  // So many runs that the test does not hang on one seed's luck.
  const std::string faulty = with_runs(
      std::string(sound_).replace(sound_.find(fault.sound_text), fault.sound_text.size(), fault.faulty_text),
      2'000);
  const TestResult found = run_with_options(faulty, {}).at(0);
  EXPECT_TRUE(failed(found));
  EXPECT_LE(steps_shown(found).size(), fault.steps) << found.message;

  const TestResult pasted = run_with_options(with_steps_pasted(faulty, steps_shown(found)), {}).at(0);
  EXPECT_EQ(pasted.outcome, found.outcome);
  EXPECT_THAT(found.message, ::testing::EndsWith(pasted.message));
}

INSTANTIATE_TEST_SUITE_P(Invariant, PlantedFaults, ::testing::ValuesIn(schemas_with_faults()),
                         [](const auto& one) { return one.param; });

}  // namespace
}  // namespace sqlrun::testing
