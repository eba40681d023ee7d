"""fit --pool: the blocks that a program declares are traced, each pool apart from the others."""
import unittest

from support import NOT_CHECKED, ROOT, Case, functions

POOLS = """#include <heapward/heapward.h>
#include <pthread.h>
struct heapward_pool *first, *second;
char memory[1000];
void take(struct heapward_pool *pool, char *block, int size) {
    heapward_pool_allocate(pool, block, size);
}
void work(void);
int main(void) { first = heapward_pool_create(NULL), second = heapward_pool_create(NULL), work(); }
"""


class Pools(Case):
    def trace(self, work, status=0):
        program = self.compile(POOLS + work, f"-I{ROOT}/include", "-pthread")
        self.heapward("run", "--trace=trace", "--leaks=none", program, status=status)

    def figures(self, pool):
        summary = self.judged("fit", "trace", f"--pool={pool}", status=0).json
        self.assertEqual((summary["pool"], summary["warnings"]), (pool, []))
        return summary["events"], summary["peak_live"]

    def test_nested_pools_and_malloc_start_at_one_address_and_stay_apart(self):
        self.trace("""void work(void) {
            char *block = malloc(500);
            take(first, block, 100);
            for (int i = 0; i < 10; i++) take(second, block + 3 * i, 3);
            for (int i = 0; i < 10; i++) heapward_pool_free(second, block + 3 * i);
            heapward_pool_free(first, block);
            free(block);
        }""")
        self.assertEqual([self.figures(pool) for pool in range(3)], [(2, 500), (2, 100), (20, 30)])
        self.assertIn("--pool=N, up to 2,", self.heapward("fit", "trace", status=0).stdout)

    def test_a_reset_and_a_destruction_free_what_is_live(self):
        self.trace("""void work(void) {
            take(first, memory, 40), take(first, memory + 40, 40), heapward_pool_reset(first);
            take(first, memory + 100, 70), heapward_pool_destroy(first);
            take(heapward_pool_create(NULL), memory, 9);
        }""")
        self.assertEqual([self.figures(1), self.figures(3)], [(6, 80), (1, 9)])

    def test_a_bad_free_is_left_out(self):
        self.trace("""void work(void) {
            take(first, memory, 40);
            for (int i = 0; i < 2; i++) heapward_pool_free(first, memory);
        }""", status=23)
        self.assertEqual(self.figures(1), (2, 40))

    def test_threads_share_a_pool(self):
        self.trace("""pthread_mutex_t lock;
            void *churn(void *unused) {
                for (int i = 0; i < 1000; i++) {
                    pthread_mutex_lock(&lock);
                    take(first, memory, 50), free(malloc(1)), heapward_pool_free(first, memory);
                    pthread_mutex_unlock(&lock);
                }
            }
            void work(void) {
                pthread_t thread;
                pthread_create(&thread, NULL, churn, NULL), churn(NULL), pthread_join(thread, NULL);
            }""")
        self.assertEqual(self.figures(1), (4000, 50))

    def test_a_failing_request_has_its_stack(self):
        self.trace("void work(void) { take(second, memory, 900); }")
        result = self.judged("fit", "trace", "--pool=2", "--heap=512", status=0)
        self.assertEqual(functions(result.json["strategies"][0]["failure"]["stack"])[:4],
                         ["heapward_pool_allocate", "take", "work", "main"])
        self.assertIn("the blocks of pool 2", result.stdout)

    def test_asking_for_blocks_that_are_not_there_names_those_that_are(self):
        self.trace("void work(void) { take(second, memory, 900); }")
        for pool, cause in ((0, "by malloc"), (1, "in pool 1"), (7, "in pool 7")):
            result = self.heapward("fit", "trace", f"--pool={pool}", status=NOT_CHECKED)
            self.assertIn(f"no allocation {cause}; --pool=N, up to 2,", result.stderr)
        result = self.heapward("fit", ROOT / "tests/samples/trace-1.hwtrace", "--pool=1",
                               status=NOT_CHECKED)
        self.assertIn("no allocation in any pool", result.stderr)


if __name__ == "__main__":
    unittest.main()
