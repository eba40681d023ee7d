"""Traces of threads: each writes its own stream, and fit puts them in the order of their times."""
import signal
import struct
import unittest

from support import NOT_CHECKED, ROOT, Case

SAMPLE = ROOT / "tests/samples/trace-2.hwtrace"
THREAD_BLOCK = 500  # at most, which glibc allocates for each thread

TEAM = """#include <pthread.h>
pthread_barrier_t barrier;
void team(int count, void *(*work)(void *)) {
    pthread_t threads[count];
    pthread_barrier_init(&barrier, NULL, count);
    for (long i = 0; i < count; i++) pthread_create(&threads[i], NULL, work, (void *)i);
    for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}
"""

# Any thread frees what any other allocated.
TRADING = TEAM + """void *shared;
void *trade(void *unused) {
    for (int i = 0; i < ROUNDS; i++)
        free(__atomic_exchange_n(&shared, realloc(malloc(8), 2000 >> i % 9), 5));
    return NULL;
}
"""
TRADING_PEAK = 5 * 2000 + 4 * THREAD_BLOCK


class Threads(Case):
    def figures(self, name="trace"):
        summary = self.judged("fit", name, "--strategies=power-of-two", status=0).json
        return summary["events"], summary["peak_live"], summary["warnings"]


class Recording(Threads):
    def trace(self, source, *options, rounds=0):
        program = self.compile(source, "-pthread", f"-DROUNDS={rounds}")
        self.heapward("run", "--trace=trace", *options, program, status=0)
        return self.figures()

    def test_blocks_pass_between_threads_and_their_memory_is_used_again_at_once(self):
        events, peak, warnings = self.trace(
            TRADING + "int main(void) { team(4, trade), free(shared); }", "--quarantine=0",
            "--pages=off", rounds=20000)
        self.assertIn(events - 4 * 20000 * 3, range(10))
        self.assertLess(peak, TRADING_PEAK)
        self.assertEqual(warnings, [])

    def test_threads_that_take_turns_never_overlap(self):
        _, peak, _ = self.trace(TEAM + """pthread_mutex_t lock;
            void *work(void *unused) {
                for (int i = 0; i < 2000; i++)
                    pthread_mutex_lock(&lock), free(malloc(5000)), pthread_mutex_unlock(&lock);
            }
            int main(void) { team(4, work); }""")
        self.assertIn(peak - 5000, range(4 * THREAD_BLOCK))

    def test_threads_that_meet_hold_all_their_blocks_at_once(self):
        _, peak, _ = self.trace(TEAM + """void *work(void *unused) {
                void *blocks[100];
                for (int i = 0; i < 100; i++) blocks[i] = malloc(5000);
                pthread_barrier_wait(&barrier);
                for (int i = 0; i < 100; i++) free(blocks[i]);
            }
            int main(void) { team(4, work); }""")
        self.assertIn(peak - 4 * 100 * 5000, range(4 * THREAD_BLOCK))

    def test_a_thread_writes_on_after_the_others_have_moved_far_ahead(self):
        events, peak, warnings = self.trace(TEAM + """void *work(void *is_busy) {
                void *block = malloc(7000);
                pthread_barrier_wait(&barrier);
                for (int i = 0; is_busy && i < 700000; i++) free(malloc(200));
                pthread_barrier_wait(&barrier);
                free(block);
            }
            int main(void) { team(2, work), free(malloc(9000)); }""")
        self.assertGreater((self.folder / "trace").stat().st_size, 4 << 20)
        self.assertIn(events - 2 * 700000 - 6, range(5))
        self.assertIn(peak - 2 * 7000 - 200, range(2 * THREAD_BLOCK))
        self.assertEqual(warnings, [])

    def test_short_lived_threads_share_streams_and_keep_their_numbers(self):
        self.trace(TEAM + """int size;
            void *work(void *unused) { free(malloc(++size == 300 ? 9000 : 8)); }
            int main(void) { for (int i = 0; i < 400; i++) team(1, work); }""")
        self.assertLess((self.folder / "trace").stat().st_size, 400 * 100)
        result = self.heapward("fit", "trace", "--heap=8K", "--strategies=binned", status=0)
        self.assertIn("thread 301 asks for 9,000 bytes", result.stdout)

    def test_threads_that_still_run_at_exit(self):
        _, peak, warnings = self.trace(TRADING + """int main(void) {
                pthread_t thread;
                for (int i = 0; i < 4; i++) pthread_create(&thread, NULL, trade, NULL);
                while (__atomic_load_n(&shared, 5) == NULL) usleep(1000);
            }""", "--leaks=none", rounds=1 << 30)
        self.assertLess(peak, TRADING_PEAK)
        self.assertEqual(warnings, [])

    def test_threads_that_still_run_during_an_exec(self):
        # Many arguments make the exec take a while.
        program = self.compile(TRADING + """char *many[50000];
            int main(int count, char **arguments) {
                pthread_t thread;
                if (count > 1) return 0;
                for (int i = 0; i < 4; i++) pthread_create(&thread, NULL, trade, NULL);
                for (int i = 0; i < 49999; i++) many[i] = "x";
                while (__atomic_load_n(&shared, 5) == NULL) usleep(1000);
                execv(arguments[0], many);
            }""", "-pthread", f"-DROUNDS={1 << 30}")
        self.heapward("run", "--trace=trace", program, status=0)
        _, peak, (warning,) = self.figures()
        self.assertLess(peak, TRADING_PEAK)
        self.assertIn("execute another program", warning)
        with (self.folder / "trace").open("rb") as trace:
            (length,) = struct.unpack("<16xQ", trace.read(24))
        self.assertLess((self.folder / "trace").stat().st_size, length + (1 << 20))

    def test_a_killed_program_leaves_the_events_of_every_thread(self):
        program = self.compile(TRADING + "int main(void) { team(4, trade), raise(SIGKILL); }",
                               "-pthread", "-DROUNDS=1000")
        result = self.preloaded(program, options="--trace=trace")
        self.assertEqual(result.returncode, -signal.SIGKILL)
        events, _, (warning,) = self.figures()
        self.assertIn(events - (4 * 1000 * 3 - 1), range(10))
        self.assertIn("killed", warning)

    def test_a_cut_file_is_used_up_to_where_any_thread_is_missing(self):
        whole_events, _, _ = self.trace(
            TRADING + "int main(void) { team(4, trade), free(shared); }", rounds=5000)
        whole = (self.folder / "trace").read_bytes()
        counts = []
        for tenths in range(1, 10):
            (self.folder / "cut").write_bytes(whole[:len(whole) * tenths // 10])
            events, peak, warnings = self.figures("cut")
            self.assertLess(peak, TRADING_PEAK)
            self.assertIn("cut short", warnings[0])
            counts.append(events)
        self.assertEqual(counts, sorted(counts))
        self.assertGreater(counts[-1], whole_events // 2)


def combine(checksum, number):
    return ((checksum << 23 | checksum >> 41) ^ number) * 0x9e3779b97f4a7c15 % 2**64


def packet(stream, begun, *numbers):
    """As docs/trace-format.md describes it. Every number is below 128."""
    checksum = combine(combine(0, stream), begun)
    for number in numbers:
        checksum = combine(checksum, number)
    size = 24 + len(numbers)
    return struct.pack("<IIQII", stream, size, begun, size, checksum >> 32) + bytes(numbers)


def step(difference):
    return 2 * difference if difference >= 0 else -2 * difference - 1


def thread(number):
    return number << 3 | 3, 0, 1


def allocate(handle_step, size, time_step):
    return step(handle_step) << 3 | 4, size, 0, step(time_step)


def free(handle_step, time_step):
    return step(handle_step) << 3 | 7, step(time_step)


class Reading(Threads):
    def write(self, *packets, forked=0):
        body = packet(0, 0, 0, 1, ord("p")) + b"".join(packets)
        header = struct.pack("<8sIIQQQII", b"HW-TRACE", 2, 1, 48 + len(body), 0, 1, 1, forked)
        (self.folder / "trace").write_bytes(header + body)

    def test_the_sample(self):
        # Ten blocks of 100. A second thread frees five, and grows an aligned block to 3,000.
        self.assertEqual(self.figures(SAMPLE), (24, 5 * 100 + 3000 + 288, []))
        result = self.heapward("fit", SAMPLE, "--heap=2K", "--strategies=binned", status=0)
        self.assertIn("event 18: thread 2 resizes a block to 3,000 bytes", result.stdout)

    def test_times_decide_whether_blocks_live_together(self):
        for begun, peak in ((1005, 130), (1015, 100)):
            self.write(packet(1, 1000, *thread(1), *allocate(1, 100, 0), *free(1, 10)),
                       packet(2, begun, *thread(2), *allocate(2, 30, 0), *free(2, 1)))
            self.assertEqual(self.figures(), (4, peak, []))

    def test_a_clock_that_is_behind_frees_and_reuses_no_block_too_soon(self):
        self.write(packet(2, 10, *thread(2), *free(1, 0), *allocate(2, 7, 1), *free(1, 1)),
                   packet(1, 900, *thread(1), *allocate(2, 50, 0), *allocate(-1, 100, 1),
                          *free(2, 60)))
        self.assertEqual(self.figures(), (6, 150, []))

    def test_a_free_without_an_allocation_waits_in_vain(self):
        self.write(packet(1, 10, *thread(1), *free(3, 0), *allocate(1, 20, 1)),
                   packet(2, 1 << 40, *thread(2), *free(1, 0)))
        events, peak, (warning,) = self.figures()
        self.assertEqual((events, peak), (2, 20))
        self.assertIn("lacks the allocation of 1 block", warning)

    def test_the_free_of_an_inherited_block_does_not_hold_its_thread_back(self):
        self.write(packet(1, 10, *thread(1), *allocate(1, 100, 0), *free(3, 1), *free(-2, 1)),
                   packet(2, 500, *thread(2), *allocate(2, 30, 0), *free(2, 1)), forked=1)
        self.assertEqual(self.figures()[:2], (4, 100))

    def test_any_changed_byte_of_a_packet_is_noticed(self):
        self.write(packet(1, 10, *thread(1), *allocate(1, 20, 1)))
        whole = (self.folder / "trace").read_bytes()
        for index in range(len(whole) - 31, len(whole)):
            content = bytearray(whole)
            content[index] ^= 1 << index % 8
            (self.folder / "trace").write_bytes(content)
            self.assertIn("damaged", self.heapward("fit", "trace", status=NOT_CHECKED).stderr)


if __name__ == "__main__":
    unittest.main()
