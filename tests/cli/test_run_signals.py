"""Signals that concern whoever started heapward run."""
import signal
import unittest

from support import HEAPWARD, Case


class Caller(Case):
    def script(self, text):
        return self.execute("bash", "-c", text, HEAPWARD, start_new_session=True,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))

    def test_an_interrupt_to_the_group_stops_the_script(self):
        self.compile("int main(void) { usleep(200000); kill(0, SIGINT); pause(); }")
        result = self.script('"$0" run ./program; echo went on')
        self.assertEqual((result.returncode, result.stdout), (-signal.SIGINT, ""))

    def test_a_signal_to_the_parent_reaches_the_caller(self):
        self.compile("int main(void) { kill(getppid(), SIGUSR1); usleep(50000); }")
        result = self.script('trap "echo ready" USR1; "$0" run ./program; echo $?')
        self.assertEqual(result.stdout, "ready\n0\n")


if __name__ == "__main__":
    unittest.main()
