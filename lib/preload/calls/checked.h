// Defines a function that hides glibc's. `parameters` and `arguments` are lists in parentheses.
#pragma once

#include "os/next.h"
#include "preload/calls/bounds.h"

#define LIST(...) __VA_ARGS__

// The ways to export a function: as the headers declare it, or from a release of glibc on. The
// parentheses keep a macro of the same name from expanding, such as strchr from glibc 2.43.
#define AS_DECLARED(type, name, parameters) EXPORT type(name) parameters
#define SINCE_2_36(...) DEFINE_EXPORT_SINCE(2.36, __VA_ARGS__)
#define SINCE_2_38(...) DEFINE_EXPORT_SINCE(2.38, __VA_ARGS__)
#define SINCE_2_41(...) DEFINE_EXPORT_SINCE(2.41, __VA_ARGS__)
#define SINCE_2_43(...) DEFINE_EXPORT_SINCE(2.43, __VA_ARGS__)

// NOLINTBEGIN(bugprone-macro-parentheses): `arguments` brings its own

// Unless `needs_check`, the function jumps straight to glibc's, with no stack frame. Otherwise it
// jumps to the body that follows the macro.
#define INTERCEPT(...) INTERCEPT_WITH(AS_DECLARED, __VA_ARGS__)
#define INTERCEPT_WITH(export, type, name, parameters, arguments, needs_check)                     \
    static struct next_function next_##name                                                        \
        __attribute__((section("next_functions"))) = {0, #name};                                   \
    static NOINLINE type checked_##name parameters;                                                \
    export(type, name, parameters) {                                                               \
        if ((needs_check) || UNLIKELY(next_##name.address == NULL))                                \
            return checked_##name arguments;                                                       \
        return ((__typeof__(checked_##name) *)next_##name.address)arguments;                       \
    }                                                                                              \
    static type checked_##name parameters

// NEXT() for a function that INTERCEPT has defined in this file.
#define HIDDEN(name)                                                                               \
    ((__typeof__(checked_##name) *)(LIKELY(next_##name.address != NULL)                            \
                                        ? next_##name.address                                      \
                                        : next_resolve(&next_##name)))

#define CHECK_OF(function) (&(struct check){.name = #function})

// The usual body: `checks`, which may use `call`, and then a jump to glibc's function.
#define CHECKED(...) CHECKED_WITH(AS_DECLARED, __VA_ARGS__)
#define CHECKED_WITH(export, type, name, parameters, arguments, needs_check, checks)               \
    INTERCEPT_WITH(export, type, name, parameters, arguments, needs_check) {                       \
        {                                                                                          \
            struct check *call = CHECK_OF(name);                                                   \
            checks;                                                                                \
        }                                                                                          \
        return HIDDEN(name) arguments;                                                             \
    }

// The same, and the _chk form too, whose last parameter is the size that the compiler knows of.
#define FORTIFIED(...) FORTIFIED_WITH(AS_DECLARED, __VA_ARGS__)
#define FORTIFIED_WITH(export, type, name, parameters, arguments, needs_check, checks)             \
    CHECKED_WITH(export, type, name, parameters, arguments, needs_check, checks)                   \
    CHECKED_WITH(export, type, __##name##_chk, (LIST parameters, size_t capacity),                 \
                 (LIST arguments, capacity), needs_check, checks)

// NOLINTEND(bugprone-macro-parentheses)
