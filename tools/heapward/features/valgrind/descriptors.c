#include "features/valgrind/descriptors.h"

#include <arpa/inet.h>
#include <sys/un.h>

union address {
    struct sockaddr any;
    struct sockaddr_in internet;
    struct sockaddr_in6 internet6;
    struct sockaddr_un local;
    uint8_t bytes[SOCKET_ADDRESS_LIMIT];
};

static uint64_t rank_of(const struct descriptor *descriptor) {
    const struct descriptor_entry *entry = descriptor->entry;
    return (uint64_t)(entry->order != 0 ? entry->order : UINT32_MAX) << 32 | entry->number;
}

static int compare_newest_first(const void *left, const void *right) {
    return (rank_of(left) < rank_of(right)) - (rank_of(left) > rank_of(right));
}

GArray *descriptors_of(const struct process *process, struct resolver *resolver) {
    GArray *descriptors = g_array_new(false, false, sizeof(struct descriptor));
    for (unsigned index = 0; process->end != NULL && index < process->entries->len; index++) {
        const struct descriptor_entry *entry = process->entries->pdata[index];
        if (((const struct entry *)entry)->type != ENTRY_DESCRIPTOR)
            continue;
        struct descriptor descriptor = {entry, resolver_stack(resolver, process, entry->stack)};
        g_array_append_val(descriptors, descriptor);
    }
    g_array_sort(descriptors, compare_newest_first);
    return descriptors;
}

static union address address_from(const uint8_t *bytes) {
    union address address;
    memcpy(address.bytes, bytes, sizeof address.bytes);
    return address;
}

static void add_internet_address(GString *out, union address address) {
    char text[INET6_ADDRSTRLEN] = "";
    bool is_version6 = address.any.sa_family == AF_INET6;
    const void *host =
        is_version6 ? (const void *)&address.internet6.sin6_addr : &address.internet.sin_addr;
    unsigned port = ntohs(address.internet.sin_port); // in the same place in both
    inet_ntop(address.any.sa_family, host, text, sizeof text);
    if (address.any.sa_family == AF_UNSPEC)
        g_string_append(out, "unbound");
    else if (port == 0)
        g_string_append(out, "<unbound>");
    else
        g_string_append_printf(out, is_version6 ? "[%s]:%u" : "%s:%u", text, port);
}

static char *internet_headline(const struct descriptor_entry *entry, const char *family) {
    GString *out = g_string_new(NULL);
    g_string_printf(out, "Open %s socket %u: ", family, entry->number);
    add_internet_address(out, address_from(entry->address));
    g_string_append(out, " <-> ");
    add_internet_address(out, address_from(entry->peer));
    return g_string_free(out, false);
}

char *descriptor_headline(const struct descriptor *descriptor) {
    const struct descriptor_entry *entry = descriptor->entry;
    union address address = address_from(entry->address);
    const char *name = address.local.sun_path;
    switch (address.any.sa_family) {
    case AF_UNSPEC:
        return entry->path[0] == '/'
                   ? g_strdup_printf("Open file descriptor %u: %s", entry->number, entry->path)
                   : g_strdup_printf("Open file descriptor %u:", entry->number);
    case AF_INET:
        return internet_headline(entry, "AF_INET");
    case AF_INET6:
        return internet_headline(entry, "AF_INET6");
    case AF_UNIX:
        return g_strdup_printf("Open AF_UNIX socket %u: %.*s", entry->number,
                               (int)sizeof address.local.sun_path,
                               *name != '\0' ? name : "<unknown>");
    default:
        return g_strdup_printf("Open pf-%u socket %u:", address.any.sa_family, entry->number);
    }
}
