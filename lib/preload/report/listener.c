#include "preload/report/listener.h"

#include "format/environment.h"
#include "os/system.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

// In a child, whose descriptors and working directory are not the program's. The whole path may be
// too long for a socket's address.
static int tell_and_wait(void *unused) {
    (void)unused;
    static const struct sockaddr_un address = {AF_UNIX, LISTENER_NAME};
    const char *name = text_file_name(record_path());
    SYSTEM_CALL(close, STDIN_FILENO); // makes room, should the program have used every descriptor
    long channel = SYSTEM_CALL(socket, AF_UNIX, SOCK_SEQPACKET);
    char nothing = 0;
    if (SYSTEM_CALL(chdir, process.run_folder) == 0 &&
        SYSTEM_CALL(connect, channel, &address, sizeof address) == 0 &&
        SYSTEM_CALL(sendto, channel, name, strlen(name), MSG_NOSIGNAL) > 0)
        SYSTEM_CALL(read, channel, &nothing, 1);
    return 0;
}

void listener_notify(void) {
    if (process.options.stand_in && record_is_collected())
        system_wait_for(system_start_child(tell_and_wait, NULL));
}
