package org.landfall.demangle;

import java.nio.file.Path;
import java.util.List;

/** A source that makes a compiler use the rarer productions of the grammar. */
final class Fixture {
    private static final String SOURCE = """
            #include <compare>
            #include <cstddef>
            #include <mutex>
            #include <new>
            #include <string>
            #include <tuple>
            #include <typeinfo>

            struct Base { virtual Base* self(); virtual ~Base(); };
            struct Left : virtual Base { Left* self() override; };
            struct Right : virtual Base { virtual void right(); };
            struct Both : Left, Right { Both* self() override; void right() override; };
            Base::~Base() {}
            Both* Both::self() { return this; }
            void Both::right() {}
            Both both;

            thread_local std::string perThread = "x";
            std::string& readPerThread() { return perThread; }
            struct Pair { int first, second; };
            auto [one, two] = Pair{1, 2};

            struct [[gnu::abi_tag("tag")]] Value {
                Value(int = [] { return 1; }());
                template <class T> operator T*() const { return nullptr; }
                int operator()(int) const volatile&& { return 0; }
                template <class T> bool operator<(T) { return true; }
                auto operator<=>(const Value&) const = default;
                int member = [] { return 2; }();
                int method(int) const;
                static int shared(int);
                enum { unnamed } kind;
            };
            struct Heir : Value { using Value::Value; };
            int operator""_unit(unsigned long long) { return 0; }

            typedef float Vector __attribute__((vector_size(16)));
            void declarators(int (*(*)(char))[3], void (Value::*)() const& noexcept, int Value::*, const int (&)[2][3],
                             void (*(*)[4])(...), Vector, _Complex double, char8_t, __int128, int* __restrict*) {}

            template <auto...> void values() {}
            template <class T> T pass(T t) { return t; }
            template <class T> const T& constant(const T& t) { return t; }
            template <template <class...> class C, class... T> void packs(C<T...>, T&&...) {}
            template <class... T> auto folds(T... t) -> decltype((t + ...) + (1 * ... * t) + sizeof...(T)) { return 0; }
            template <class T> auto arithmetic(T a, T* p) -> decltype(a > 1 ? -a : p[a++] << sizeof(T)) { return 0; }
            template <class T> auto casts(T a) -> decltype(static_cast<long>(a) + (char)a + T() + T{a}) { return 0; }
            template <class T> auto allocates(T a) -> decltype(delete new T(a), ::new (&a) T{}) { return 0; }
            template <class T> auto members(T a) -> decltype(a.method((&a)->member) + T::shared(pass<int>(1))) { return 0; }
            template <class T> auto designates(T a) -> decltype(Pair{.first = a, .second = 2}) { return {}; }
            template <int N> void bounds(char (&)[N + 1]) {}

            namespace {
            int locals() {
                static std::string first = "a";
                { static std::string first = "b"; }
                struct Local { static int get() { return 1; } };
                auto generic = [](auto a, auto&&... rest) { return [=] { return a; }(); };
                auto declared = []<class T, int N>(T (&)[N]) { return N; };
                return Local::get() + generic(1, 'c', 2.0) + declared("abc");
            }
            }

            int use(Value value, std::once_flag& once) {
                char buffer[3] = {};
                values<1, -2L, 3ULL, 'c', true, nullptr, &Value::method, &Value::shared, &both, Pair{1, 2}>();
                values<>();
                pass(&locals)();
                pass(value.kind);
                constant(buffer);
                packs(std::tuple<int, char>(), 1, 'c');
                packs(std::tuple<>());
                allocates(1);
                designates(1);
                bounds<2>(buffer);
                std::call_once(once, locals);
                Heir heir(1);
                int* converted = value;
                return folds(1, 2L) + arithmetic(1, converted) + casts(1) + members(value) + Value()(1) + (value < 1);
            }
            """;

    private Fixture() {}

    static List<String> symbols(String compiler, Path directory) {
        String object = directory.resolve("fixture.o").toString();
        Tools.run(List.of(compiler, "-std=c++20", "-O0", "-w", "-c", "-x", "c++", "-", "-o", object), SOURCE);
        return Tools.symbols(object);
    }
}
