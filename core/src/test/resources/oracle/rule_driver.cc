// Puts the real C++ runtime into given states, makes one call in each, and prints what happens (x86-64).
// usage: rule_driver CASES EXCEPTION_REGISTER SELECTOR_REGISTER CALLER_SAVED_MASK
// A case is a line of numbers: the call, the uncaught count, the objects (kind, type, handler count each), the caught
// stack, the object that is the call's argument, the type to throw, and the frames from the outermost inwards. Each
// list starts with its length. Build without exceptions: no frame but the generated ones may have a table.
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unwind.h>

#include <exception>
#include <typeinfo>

struct Base { int code; };
struct Left : Base {};
struct Right : Base {};
struct Leaf : Left {};
struct Ambiguous : Left, Right {};
struct Hidden : private Base {};
struct Other {};

constexpr int kMaxObjects = 16, kMaxDepth = 16, kRegisters = 16, kStackPointer = 4;
struct Globals { char* caught; int uncaught; };

extern "C" {
void* __cxa_allocate_exception(size_t) noexcept;
void __cxa_free_exception(void*) noexcept;
void __cxa_throw(void*, void*, void (*)(void*));
void __cxa_rethrow();
void* __cxa_begin_catch(void*) noexcept;
void __cxa_end_catch();
Globals* __cxa_get_globals();
void __libc_free(void*);

// Shared with the generated frames. Each calls the next link of the chain, and notes its registers there and in a pad.
extern void (*const frames[])(long);
extern const char frames_start[], frames_end[];
void (*chain[kMaxDepth + 1])(long);
uintptr_t salt, at_call[kMaxDepth][kRegisters], at_pad[kRegisters];
_Unwind_Exception* landed(uintptr_t pad);
}

namespace {

enum Call { kAllocate, kFree, kDelete, kBeginCatch, kEndCatch, kThrow, kRethrow, kRaise, kForce };
enum Kind { kNative, kForeign, kForced };

// Both runtimes end their header with these fields, and put the object right after it.
struct Header {
  char* next;
  int handlers, selector;
  void *action, *table, *pad, *adjusted;
  _Unwind_Exception unwind;
};
constexpr size_t kHeaderSpace = 128, kObjectSize = 16;

struct Object { Kind kind; bool alive; Header* header; };

Object objects[kMaxObjects];
int objectCount, depth, exceptionRegister, selectorRegister;
long callerSaved, headerLead;
Object* argument;
Header foreignHeaders[kMaxObjects];
char prototypes[16][kHeaderSpace];
jmp_buf done;
FILE* cases;

int number() {
  int value;
  if (fscanf(cases, "%d", &value) != 1) exit(feof(cases) ? 0 : 1);
  return value;
}

void* payload(const Object& object) { return object.header + 1; }
char* link(const Object& object) { return reinterpret_cast<char*>(&object.header->unwind) - headerLead; }

int idOf(uintptr_t unwind) {
  for (int id = 0; id < objectCount; id++)
    if (unwind == reinterpret_cast<uintptr_t>(&objects[id].header->unwind)) return id;
  return -1;
}

void printState() {
  Globals* globals = __cxa_get_globals();
  printf(" uncaught=%d caught=", globals->uncaught);
  char* top = globals->caught;
  for (int length = 0; top && length < kMaxObjects; length++) {
    int id = idOf(reinterpret_cast<uintptr_t>(top) + headerLead);
    printf("%d,", id);
    top = id >= 0 && objects[id].kind == kNative ? objects[id].header->next : nullptr;
  }
  printf(" handlers=");
  for (int id = 0; id < objectCount; id++)
    if (objects[id].alive) printf("%d:%d,", id, objects[id].header->handlers);
  printf(";");
}

[[noreturn]] void finish(const char* how) {
  printf("%s", how);
  printState();
  longjmp(done, 1);
}

_Unwind_Reason_Code stop(int, _Unwind_Action actions, _Unwind_Exception_Class, _Unwind_Exception*,
                         _Unwind_Context* context, void*) {
  if (actions & _UA_END_OF_STACK) finish("end-of-stack");
  const char* ip = reinterpret_cast<const char*>(_Unwind_GetIP(context));
  if (ip > frames_start && ip < frames_end)
    printf("stop ip=%lx region=%lx;", _Unwind_GetIP(context), _Unwind_GetRegionStart(context));
  return _URC_NO_REASON;
}

template <class T> void throwAs(long) {
  __cxa_throw(payload(*argument), const_cast<std::type_info*>(&typeid(T)), nullptr);
}
void (*const throwers[])(long) = {throwAs<Base>,   throwAs<Left>,  throwAs<Right>, throwAs<Leaf>,  throwAs<Ambiguous>,
                                  throwAs<Hidden>, throwAs<Other>, throwAs<int>,   throwAs<Leaf*>, throwAs<Base*>};

void rethrow(long) { __cxa_rethrow(); }

void raiseForeign(long) {
  _Unwind_RaiseException(&argument->header->unwind);
  finish("return");
}

void force(long) {
  _Unwind_ForcedUnwind(&argument->header->unwind, stop, nullptr);
  finish("return");
}

Object* allocate() {
  void* memory = __cxa_allocate_exception(kObjectSize);
  memset(memory, 0, kObjectSize);
  objects[objectCount] = {kNative, true, static_cast<Header*>(memory) - 1};
  return &objects[objectCount++];
}

// A real throw of each type gives the header that an object of the type has once it is thrown.
void makePrototypes() {
  for (volatile size_t type = 0; type < sizeof throwers / sizeof *throwers; type = type + 1) {
    objectCount = 0;
    argument = allocate();
    if (!setjmp(done)) throwers[type](0);
    headerLead = reinterpret_cast<char*>(&argument->header->unwind) - __cxa_get_globals()->caught;
    memcpy(prototypes[type], static_cast<char*>(payload(*argument)) - kHeaderSpace, kHeaderSpace);
  }
}

// A type below 0 is that of an object that is not thrown yet.
void readObject() {
  Kind kind = static_cast<Kind>(number());
  int type = number(), handlers = number();
  if (kind == kNative) {
    Object& object = *allocate();
    if (type < 0) return;
    memcpy(static_cast<char*>(payload(object)) - kHeaderSpace, prototypes[type], kHeaderSpace);
    object.header->handlers = handlers;
    object.header->adjusted = payload(object);
    return;
  }
  Header* header = &foreignHeaders[objectCount];
  *header = {};
  header->unwind.exception_cleanup = [](_Unwind_Reason_Code, _Unwind_Exception* unwind) {
    objects[idOf(reinterpret_cast<uintptr_t>(unwind))].alive = false;
  };
  if (kind == kForced) header->unwind.private_1 = reinterpret_cast<uintptr_t>(stop);
  objects[objectCount++] = {kind, true, header};
}

void readState() {
  Globals* globals = __cxa_get_globals();
  *globals = {nullptr, number()};
  objectCount = 0;
  for (int count = number(); count > 0; count--) readObject();
  for (int count = number(); count > 0; count--) {
    Object& object = objects[number()];
    object.header->next = globals->caught;
    globals->caught = link(object);
  }
  argument = &objects[number()];
}

void throughFrames(void (*innermost)(long)) {
  chain[depth] = innermost;
  chain[0](0);
}

void run(Call call, int type) {
  switch (call) {
    case kAllocate: allocate(); break;
    case kFree: __cxa_free_exception(payload(*argument)); break;
    case kDelete: _Unwind_DeleteException(&argument->header->unwind); break;
    case kBeginCatch:
      if (__cxa_begin_catch(&argument->header->unwind) != payload(*argument) && argument->kind == kNative)
        printf("another object;");
      break;
    case kEndCatch: __cxa_end_catch(); break;
    case kThrow: throughFrames(throwers[type]); break;
    case kRethrow: throughFrames(rethrow); break;
    case kRaise: throughFrames(raiseForeign); break;
    case kForce: throughFrames(force); break;
  }
  finish("return");
}

void runCase() {
  Call call = static_cast<Call>(number());
  readState();
  int type = number();
  depth = number();
  for (int level = 0; level < depth; level++) chain[level] = frames[number()];
  salt += 0x10000;
  if (!setjmp(done)) run(call, type);
  printf("\n");
  for (int id = 0; id < objectCount; id++)
    if (objects[id].alive && objects[id].kind == kNative) __cxa_free_exception(payload(objects[id]));
}

}  // namespace

// An object is gone when the runtime gives its memory back.
extern "C" void free(void* memory) noexcept {
  for (int id = 0; id < objectCount; id++)
    if (memory == static_cast<char*>(payload(objects[id])) - kHeaderSpace) objects[id].alive = false;
  __libc_free(memory);
}

// Returns the exception if the pad is a cleanup, which then resumes it.
_Unwind_Exception* landed(uintptr_t pad) {
  int level = depth - 1;
  while (level > 0 && at_call[level][kStackPointer] != at_pad[kStackPointer]) level--;
  long changed = 0;
  for (int index = 0; index < kRegisters; index++) changed |= long{at_call[level][index] != at_pad[index]} << index;
  int selector = static_cast<int>(at_pad[selectorRegister]);
  printf("land pad=%lx level=%d object=%d selector=%d lost=%lx", pad, level, idOf(at_pad[exceptionRegister]), selector,
         changed & ~callerSaved);
  printState();
  if (selector != 0) longjmp(done, 1);
  return reinterpret_cast<_Unwind_Exception*>(at_pad[exceptionRegister]);
}

int main(int argc, char** argv) {
  if (argc != 5 || !(cases = fopen(argv[1], "r"))) return 2;
  exceptionRegister = atoi(argv[2]);
  selectorRegister = atoi(argv[3]);
  callerSaved = atol(argv[4]);
  std::set_terminate([] { depth > 0 ? finish("terminate") : longjmp(done, 1); });
  makePrototypes();
  for (;;) runCase();
}
