#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "sqlrun/result.hpp"

namespace sqlrun::framework {

/// The snapshots beside the `sources` that surely no test uses. `results` are those of all the tests that
/// were loaded. A test that did not pass keeps all its snapshots, and so do its other cases. So does a file
/// that is there but was not loaded. Only a file that starts and is named as sqlrun would have it is listed,
/// and nothing behind a link to a folder.
std::vector<std::filesystem::path> unused_snapshots(std::span<const std::filesystem::path> sources,
                                                    std::span<const TestResult> results);

}  // namespace sqlrun::framework
