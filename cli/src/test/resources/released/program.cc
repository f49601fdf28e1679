// The files beside this one are what the first release wrote or read for it, built by g++ -O2. Do not change it.
#include <pthread.h>

#include <cstdlib>
#include <stdexcept>
#include <vector>

namespace store {
struct Error : std::runtime_error { using runtime_error::runtime_error; };
void open(const char*);
void close();
void walk(void (*)());
}  // namespace store
extern "C" void plugin_start();

struct Shape { virtual int sides() = 0; };
struct Square : Shape { int sides() override { return 4; } };
struct Blob : Shape { int sides() override { throw std::domain_error("no sides"); } };

struct Guard { ~Guard() { std::getenv("GUARD"); store::close(); } };

__attribute__((noinline)) void check(int count) {
  if (count > 3) throw std::invalid_argument("too many");
}

__attribute__((noinline)) void quiet(int count) noexcept { check(count); }

__attribute__((noinline)) int choose(int count) {
  switch (count) {
    case 0: return std::rand();
    case 1: return std::atoi("1") + std::rand();
    case 2: std::srand(2); return 2;
    case 3: std::getenv("A"); return 3;
    case 4: std::getenv("B"); return 9;
    case 5: std::abort();
  }
  return 0;
}

__attribute__((noinline)) int idle(int count) {
  try { return choose(count) + std::vector<int>(count).size(); } catch (Square&) { return 0; }
}

void* work(void*) { throw 1; }

Shape* volatile shape;

int main(int count, char** words) {
  pthread_t thread;
  pthread_create(&thread, nullptr, work, nullptr);
  shape = count > 1 ? static_cast<Shape*>(new Square) : new Blob;
  try {
    Guard guard;
    store::open(words[0]);
    store::walk([] { throw 2L; });
    plugin_start();
    return shape->sides();
  } catch (const std::runtime_error&) {
    quiet(count);
  } catch (long) {
    throw;
  }
  check(count);
  return idle(count);
}
