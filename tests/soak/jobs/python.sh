# shellcheck shell=bash
# multiprocessing with forked and spawned workers, and threads.
cat >work.py <<'END'
import json, multiprocessing
from concurrent.futures import ThreadPoolExecutor

def work(count):
    return len(json.dumps([{"id": i} for i in range(count)]))

if __name__ == "__main__":
    for method in "fork", "spawn":
        with multiprocessing.get_context(method).Pool(2) as pool:
            print(method, pool.map(work, range(0, 4000, 1000)))
    with ThreadPoolExecutor(3) as threads:
        print(list(threads.map(work, range(0, 4000, 1000))))
END
PYTHONMALLOC=malloc python3 work.py
