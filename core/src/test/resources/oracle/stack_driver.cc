// Runs generated frames, each stack in a child of its own. The generator appends FRAME and THROWER lines, and a main.
#include <cxxabi.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <typeinfo>

struct Base { int code; };
struct Left : Base {};
struct Right : Base {};
struct Leaf : Left {};
struct Ambiguous : Left, Right {};
struct Hidden : private Base {};
struct Other {};

// In the order of the generator's list of types.
using Type0 = Base; using Type1 = Left; using Type2 = Right; using Type3 = Leaf; using Type4 = Ambiguous;
using Type5 = Hidden; using Type6 = Other; using Type7 = int; using Type8 = Leaf*; using Type9 = Base*;

// The child leaves the number of its thrower here.
static int* thrower = static_cast<int*>(mmap(nullptr, 4, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));

static bool childWasCaught() {
  int status;
  wait(&status);
  return status == 0;
}

static void reportStack() {
  bool caught = childWasCaught();
  dprintf(1, "thrower%d %s\n", *thrower, caught ? "caught" : "ended");
}

#define FRAME(n) extern "C" void frame##n();
#define THROWER(n, type) extern "C" void thrower##n() { *thrower = n; throw Type##type{}; }

#define RUN(n) if (fork() == 0) frame##n(); else reportStack();

#define PROBE(n) \
  if (fork() != 0) childWasCaught(); \
  else try { frame##n(); } catch (...) { \
    dprintf(1, "frame%d %s\n", n, abi::__cxa_current_exception_type()->name()); \
    _exit(0); \
  }
