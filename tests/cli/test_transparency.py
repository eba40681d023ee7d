"""Signals, the terminal and descriptors reach the program as if `heapward run` were not there."""
import fcntl
import os
import pty
import signal
import termios
from pathlib import Path

from support import HEAPWARD, Case, wait_until

# Prints its id, then the number of each signal that it takes. SIGRTMIN is queued, so a second copy
# is never merged with the first, and SIGRTMAX comes after all others and ends it.
LISTENER = """int main(void) {
    sigset_t set; sigfillset(&set); sigdelset(&set, SIGTSTP); sigdelset(&set, SIGCONT);
    sigprocmask(SIG_BLOCK, &set, 0);
    for (int number = getpid(); number != SIGRTMAX; sigwait(&set, &number))
        dprintf(1, "%d\\n", number);
}"""
STATE = """int main(void) {
    sigset_t set; struct sigaction action; sigprocmask(SIG_BLOCK, 0, &set);
    for (int n = 1; n < 32; n++) {
        sigaction(n, 0, &action);
        printf("%d%d ", sigismember(&set, n), action.sa_handler == SIG_IGN);
    }
    for (int descriptor = 0; descriptor < 20; descriptor++) printf("%d", fcntl(descriptor, 1));
    return 6;
}"""


def state(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0]
    except (FileNotFoundError, ProcessLookupError):
        return "Z"


class Transparency(Case):
    def listen(self, **settings):
        run = self.start("run", "-q", self.compile(LISTENER), **settings)
        program = int(run.stdout.readline())
        wait_until(lambda: state(run.pid) == "S")
        return run, program

    def assert_hears_no_more(self, run):
        run.send_signal(signal.SIGRTMAX)
        self.assertEqual((run.stdout.read(), run.wait()), ("", 0))

    def test_each_signal_arrives_once(self):
        run, _ = self.listen(start_new_session=True)
        for send, number in ((os.kill, signal.SIGTERM), (os.killpg, signal.SIGRTMIN),
                             (os.kill, signal.SIGRTMIN + 1), (os.kill, signal.SIGRTMIN)):
            send(run.pid, number)
            self.assertEqual(int(run.stdout.readline()), number)
        self.assert_hears_no_more(run)

    def test_control_c_arrives_once(self):
        outer, inner = pty.openpty()
        self.addCleanup(os.close, outer)
        self.addCleanup(os.close, inner)
        run, _ = self.listen(stdin=inner, start_new_session=True,
                             preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.write(outer, b"\3")
        self.assertEqual(int(run.stdout.readline()), signal.SIGINT)
        self.assert_hears_no_more(run)

    def test_stops_and_continues_with_the_program(self):
        def own_group():
            os.setpgid(0, 0)
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)

        run, program = self.listen(preexec_fn=own_group)
        for target in -run.pid, run.pid, program:
            os.kill(target, signal.SIGTSTP)
            self.assertEqual(os.WSTOPSIG(os.waitpid(run.pid, os.WUNTRACED)[1]), signal.SIGTSTP)
            os.kill(target, signal.SIGCONT)
            wait_until(lambda: state(run.pid) == state(program) == "S")
        self.assert_hears_no_more(run)

    def test_program_dies_with_the_command(self):
        run, program = self.listen()
        run.kill()
        wait_until(lambda: state(program) == "Z")
        self.execute("rm", "-r", *self.temporary.iterdir(), check=True)

    def test_mask_dispositions_and_descriptors_are_inherited(self):
        def prepare():
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            os.dup2(1, 9)
            os.close(0)
            os.close(2)

        program = self.compile(STATE)
        native, checked = (self.execute(*command, program, preexec_fn=prepare, close_fds=False)
                           for command in ([], [HEAPWARD, "run", "--json=/dev/null"]))
        self.assertEqual((checked.stdout, checked.returncode), (native.stdout, 6))

    def test_pipe_ends_when_the_program_closes_it(self):
        run = self.start("run", self.compile("int main() { close(1); pause(); }"))
        self.assertEqual(run.stdout.read(), "")
        run.terminate()
        self.assertEqual(run.wait(), 128 + signal.SIGTERM)
