#include "pipeline/suppressions/parameters.h"

#include "base/text.h"
#include "format/system_calls.h"
#include "pipeline/suppressions/names.h"

#include <glib.h>

// A finding does not say which argument it is about. Where the kernel reads or writes several, the
// row names the likeliest.
static const struct row {
    const char *calls; // as libc_name() has them
    const char *read;
    const char *written;
} rows[] = {
    {"read", NULL, "read(buf)"},
    {"pread", NULL, "pread64(buf)"},
    {"readv", "readv(vector)", "readv(vector[...])"},
    {"preadv", "preadv(vector)", "preadv(vector[...])"},
    {"preadv2", "preadv2(vector)", "preadv(vector[...])"},
    {"write", "write(buf)", NULL},
    {"pwrite", "pwrite64(buf)", NULL},
    {"writev", "writev(vector[...])", NULL},
    {"pwritev pwritev2", "pwritev(vector[...])", NULL},
    {"send sendto", "socketcall.sendto(msg)", NULL},
    {"recv recvfrom", NULL, "socketcall.recvfrom(buf)"},
    {"sendmsg", "sendmsg(msg.msg_iov[0])", NULL},
    {"recvmsg", "recvmsg(msg)", "recvmsg(msg.msg_iov[0])"},
    {"sendmmsg", "sendmmsg(mmsg[0].msg_hdr.msg_iov[0])", NULL},
    {"recvmmsg", NULL, "recvmmsg(mmsg[0].msg_hdr.msg_iov[0])"},
    {"bind", "socketcall.bind(my_addr)", NULL},
    {"connect", "socketcall.connect(serv_addr)", NULL},
    {"accept accept4", NULL, "socketcall.accept(addr)"},
    {"getsockname", NULL, "socketcall.getsockname(name)"},
    {"getpeername", NULL, "socketcall.getpeername(name)"},
    {"setsockopt", "socketcall.setsockopt(optval)", NULL},
    {"getsockopt", NULL, "socketcall.getsockopt(optval)"},
    {"socketpair", NULL, "socketcall.socketpair(sv)"},
    {"pipe pipe2", NULL, "pipe2(filedes)"},
    {"ioctl", "ioctl(generic)", "ioctl(generic)"},
    {"fcntl", "fcntl(lock)", "fcntl(lock)"},
    {"open open_2 openat openat_2 fopen freopen opendir", "openat(filename)", NULL},
    {"creat", "creat(pathname)", NULL},
    {"access", "access(pathname)", NULL},
    {"faccessat", "faccessat(pathname)", NULL},
    {"stat newfstatat", "fstatat(file_name)", "fstatat(buf)"},
    {"statx", "statx(filename)", "statx(buf)"},
    {"statfs", "statfs(path)", "statfs(buf)"},
    {"fstatfs", NULL, "fstatfs(buf)"},
    {"readlink", "readlink(path)", "readlink(buf)"},
    {"readlinkat", "readlinkat(path)", "readlinkat(buf)"},
    {"getcwd", NULL, "getcwd(buf)"},
    {"getdents", NULL, "getdents64(dirp)"},
    {"chdir", "chdir(path)", NULL},
    {"mkdir", "mkdir(pathname)", NULL},
    {"mkdirat", "mkdirat(pathname)", NULL},
    {"rmdir", "rmdir(pathname)", NULL},
    {"unlink remove", "unlink(pathname)", NULL},
    {"unlinkat", "unlinkat(pathname)", NULL},
    {"rename", "rename(oldpath)", NULL},
    {"link", "link(oldpath)", NULL},
    {"symlink", "symlink(oldpath)", NULL},
    {"chmod", "chmod(path)", NULL},
    {"chown", "chown(path)", NULL},
    {"truncate", "truncate(path)", NULL},
    {"setxattr", "setxattr(value)", NULL},
    {"getxattr", "getxattr(path)", "getxattr(value)"},
    {"execve execv execvp execvpe execl execlp execle", "execve(argv)", NULL},
    {"poll", "poll(ufds.events)", "poll(ufds.revents)"},
    {"ppoll", "ppoll(ufds.events)", "ppoll(ufds.revents)"},
    {"select pselect pselect6", "pselect6(readfds)", "pselect6(readfds)"},
    {"epoll_ctl", "epoll_ctl(event)", NULL},
    {"epoll_wait", NULL, "epoll_wait(events)"},
    {"epoll_pwait", "epoll_pwait(sigmask)", "epoll_pwait(events)"},
    {"wait", NULL, "wait4(status)"},
    {"nanosleep clock_nanosleep", "clock_nanosleep(rqtp)", "clock_nanosleep(rmtp)"},
    {"clock_gettime", NULL, "clock_gettime(tp)"},
    {"gettimeofday", NULL, "gettimeofday(tv)"},
    {"getrusage", NULL, "getrusage(usage)"},
    {"uname", NULL, "uname(buf)"},
    {"getrandom", NULL, "getrandom(cpu)"},
    {"futex", "futex(futex)", "futex(futex)"},
    {"msgsnd", "msgsnd(msgp->mtext)", NULL},
    {"msgrcv", NULL, "msgrcv(msgp->mtext)"},
    {"mq_send mq_timedsend", "mq_timedsend(msg_ptr)", NULL},
    {"sigaltstack", "sigaltstack(ss)", "sigaltstack(oss)"},
    {"rt_sigaction", "rt_sigaction(act->sa_mask)", "rt_sigaction(oldact)"},
    {"rt_sigprocmask", "rt_sigprocmask(set)", "rt_sigprocmask(oldset)"},
    {"sched_setaffinity", "sched_setaffinity(mask)", NULL},
    {"sched_getaffinity", NULL, "sched_getaffinity(mask)"},
};

static GHashTable *rows_by_call(void) {
    static GHashTable *table;
    if (table != NULL)
        return table;
    table = g_hash_table_new(NULL, NULL);
    for (const struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        g_auto(GStrv) calls = g_strsplit(row->calls, " ", -1);
        for (char **call = calls; *call != NULL; call++)
            g_hash_table_insert(table, (char *)g_intern_string(*call), (void *)row);
    }
    return table;
}

const char *memory_parameter(const char *call, enum access access) {
    const struct row *row = g_hash_table_lookup(rows_by_call(), libc_name(call));
    if (row == NULL)
        return NULL;
    bool is_written = row->read == NULL || (access == ACCESS_WRITE && row->written != NULL);
    return g_intern_static_string(is_written ? row->written : row->read);
}

// "socketcall.bind(my_addr)" is "bind".
static const char *call_of(const char *parameter) {
    const char *rest = text_after(parameter, "socketcall.");
    rest = rest != NULL ? rest : parameter;
    g_autofree char *name = g_strndup(rest, strcspn(rest, "("));
    return libc_name(name);
}

// The family of a call that moves data, else NULL.
static const char *transfer_of(const char *call) {
    static const char *const families[] = {"read", "write", "send", "recv"};
    static const char *const forms[] = {"", "v", "v2", "to", "from", "msg", "mmsg", NULL};
    const char *name = call_of(call);
    for (size_t index = 0; index < COUNT_OF(families); index++) {
        const char *form = text_after(name + (*name == 'p'), families[index]);
        if (form != NULL && g_strv_contains(forms, form))
            return families[index];
    }
    return NULL;
}

// Rules are older than the system calls that glibc makes today: open has become openat.
bool is_same_system_call(const char *one, const char *other) {
    if (transfer_of(one) != NULL)
        return transfer_of(one) == transfer_of(other);
    const struct row *row = g_hash_table_lookup(rows_by_call(), call_of(one));
    return call_of(one) == call_of(other) ||
           (row != NULL && row == g_hash_table_lookup(rows_by_call(), call_of(other)));
}

bool is_system_call(const char *name) {
    enum { NUMBER_LIMIT = 512 };
    static GHashTable *names;
    if (names == NULL) {
        names = g_hash_table_new(g_str_hash, g_str_equal);
        for (long number = 0; number < NUMBER_LIMIT; number++) {
            if (system_call_name(number) != NULL)
                g_hash_table_add(names, (char *)system_call_name(number));
        }
    }
    return g_hash_table_contains(names, name) || memory_parameter(name, ACCESS_READ) != NULL;
}
