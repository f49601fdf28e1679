// What program.cc imports.
namespace store {
void open(const char* name) { if (!name) throw 1.5; }
void close() {}
void walk(void (*visit)()) { try { visit(); } catch (char) {} }
}  // namespace store
extern "C" void plugin_start() {}
