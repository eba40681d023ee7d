// glib_objects MISTAKE: misuses an object with private data. GLib puts that before the object, and
// describes both to Valgrind.
#include "harness.h"

enum { TYPE_OBJECT = 80, STRUCTURE_SIZE = 256, PRIVATE_SIZE = 40 };

static NOINLINE void misuse(const char *mistake) {
    void *library = load_plugin("libgobject-2.0.so.0", 0);
    size_t (*register_type)(size_t parent, const char *name, unsigned class_size, void *start_class,
                            unsigned size, void *start, int flags) =
        find_symbol(library, "g_type_register_static_simple");
    void *(*class_of)(size_t type) = find_symbol(library, "g_type_class_ref");
    void (*add_private)(void *class, size_t size) =
        find_symbol(library, "g_type_class_add_private");
    void *(*create)(size_t type, const char *property, ...) = find_symbol(library, "g_object_new");
    void (*release)(void *object) = find_symbol(library, "g_object_unref");

    size_t type =
        register_type(TYPE_OBJECT, "Thing", STRUCTURE_SIZE, NULL, STRUCTURE_SIZE, NULL, 0);
    add_private(class_of(type), PRIVATE_SIZE);
    root = create(type, NULL);
    for (int count = 0; count < 1000; count++)
        release(create(type, NULL));
    char *object = create(type, NULL);
    if (strcmp(mistake, "leak") != 0)
        release(object);
    if (strcmp(mistake, "stale") == 0)
        sink = (uint8_t)object[-1];
}

void run(void) {
    misuse(arguments[0]);
    scrub();
}
