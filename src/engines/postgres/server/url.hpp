#pragma once

#include <string>

namespace sqlrun::postgres {

/// Throws sqlrun::Error for a URL that libpq refuses, or in which it would take part of a password for a
/// host, port or name, and so repeat it in its messages. The error quotes nothing of the URL.
void check_url(const std::string& url);

}  // namespace sqlrun::postgres
