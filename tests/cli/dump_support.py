"""What the tests of heap dumps share."""
import json
import struct
import subprocess
import zlib

from support import HEAPWARD, LIBRARY, ROOT, Case, functions

SAMPLES = ROOT / "tests/samples"
PLAIN_SAMPLE, PACKED_SAMPLE = SAMPLES / "dump-1-plain.hwdump", SAMPLES / "dump-1.hwdump"
TIMELINE_SAMPLE = SAMPLES / "dump-1-timeline.hwdump"
END, CHUNKS, FREE_LISTS, POINTERS, VARIABLES = 0, 6, 7, 9, 12

# Holds 3 MiB for a while, and then 1 MiB from a deep stack until the end.
PHASES = """void *volatile kept;
void *xmalloc(size_t size) { return malloc(size); }
void load(void) { kept = xmalloc(3 << 20); }
void descend(int depth) { if (depth > 0) descend(depth - 1); else kept = xmalloc(1 << 20); }
int main(void) {
    load();
    usleep(200000);
    free(kept);
    descend(20);
}
"""


def sections_of(data):
    """The (stream, encoding, size, stored bytes) of a dump, read as docs/dump-format.md says."""
    assert data[:12] == b"HWDUMP\r\n\1\0\0\0"
    checksum, offset, sections = zlib.crc32(data[:12]), 12, []
    while offset < len(data):
        stream, encoding, stored, size = struct.unpack_from("<HHII", data, offset)
        end = offset + 12 + stored
        checksum = zlib.crc32(data[offset:end], checksum)
        assert data[end:end + 4] == struct.pack("<I", checksum)
        sections.append((stream, encoding, size, data[offset + 12:end]))
        offset = end + 4
    return sections


def dump_of(sections):
    data = b"HWDUMP\r\n\1\0\0\0"
    checksum = zlib.crc32(data)
    for stream, encoding, size, stored in sections:
        section = struct.pack("<HHII", stream, encoding, len(stored), size) + stored
        checksum = zlib.crc32(section, checksum)
        data += section + struct.pack("<I", checksum)
    return data


def is_packed(path):
    return any(section[0] == VARIABLES for section in sections_of(path.read_bytes()))


def site_through(sites, function):
    [site] = [site for site in sites if functions(site["allocated"])[1] == function]
    return site


def amount(entry):
    return entry["blocks"], entry["bytes"]


class DumpCase(Case):
    def inspect(self, dump, *arguments, status=0):
        return json.loads(self.heapward("inspect", dump, *arguments, "--json=-",
                                        status=status).stdout)

    def serve(self, *command, preload=True, **settings):
        """Starts a program with pipes, and waits for its first line."""
        environment = {**self.environment, "HEAPWARD_OPTIONS": "--leaks=none -q"}
        if preload:
            environment["LD_PRELOAD"] = str(LIBRARY)
        process = subprocess.Popen(command, cwd=self.folder, env=environment, text=True,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        self.assertEqual(process.stdout.readline(), "ready\n")
        return process

    def serve_under_run(self, program):
        return self.serve(HEAPWARD, "run", program, preload=False)

    def ask(self, process, *options, name="asked.hwdump", status=0):
        return self.heapward("dump", str(process.pid), f"--output={name}", *options, status=status)

    def assertEndsWell(self, process):
        self.assertEqual(process.communicate("\n", timeout=30)[0], "done\n")
        self.assertEqual(process.returncode, 0)
