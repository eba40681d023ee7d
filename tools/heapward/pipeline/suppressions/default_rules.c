#include "pipeline/suppressions/default_rules.h"

#define RULE(name, kind, steps) "{\n" name "\nMemcheck:" kind "\n" steps "}\n"

#define IN_ZLIB "obj:*/libz.so.1*\n"
#define IN_XLIB "obj:*/libX11.so*\n"
#define IN_DEFLATE IN_ZLIB "...\nfun:deflate\n"
#define ZLIB_READS_AHEAD "deflate reads beyond its input"
#define XLIB_HAS_PADDING "Xlib sends padding"
// PHP exports a replacement for that function, which Valgrind runs in its place.
#define PHP_READS_AHEAD "PHP compares strings by whole words"

// clang-format off
const char default_rules[] =
    RULE(ZLIB_READS_AHEAD, "Cond", IN_DEFLATE)
    RULE(ZLIB_READS_AHEAD, "Value8", IN_DEFLATE)
    RULE(PHP_READS_AHEAD, "Cond", "fun:zend_string_equal_val\n")
    RULE(XLIB_HAS_PADDING, "Cond", IN_XLIB IN_XLIB IN_XLIB)
    RULE(XLIB_HAS_PADDING, "Param\nwritev(vector[...])", "...\nfun:_XSend\n");
// clang-format on
