#include "format/dump_request.h"

#include "base/text.h"

socklen_t dump_socket_address(struct sockaddr_un *address, uint64_t token) {
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    struct text name = text_in(address->sun_path + 1, sizeof address->sun_path - 1);
    text_format(&name, DUMP_BEACON "-%lx", token);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + name.length);
}
