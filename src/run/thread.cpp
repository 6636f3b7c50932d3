#include "run/thread.hpp"

#include <clocale>
#include <memory>
#include <system_error>
#include <type_traits>

namespace sqlrun::run {

Thread::Thread(std::function<void()> work) : work_(std::move(work)) {
  constexpr std::size_t stack_bytes = std::size_t{16} << 20;
  const auto start = [](void* self) -> void* {
    // A host may have set a locale, which would change what counts as a letter.
    const std::unique_ptr<std::remove_pointer_t<locale_t>, void (*)(locale_t)> plain(
        newlocale(LC_ALL_MASK, "C", nullptr), freelocale);
    uselocale(plain.get());
    static_cast<Thread*>(self)->work_();
    uselocale(LC_GLOBAL_LOCALE);
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const int error = pthread_create(&handle_, &attributes, start, this);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start a thread");
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

}  // namespace sqlrun::run
