// A heap dump: what the library writes, and the command reads. docs/dump-format.md has each field.
//
// It is a header and then sections. Each section continues one of several streams, so that the
// library can write them side by side from small buffers. Streams consist of variable-length
// numbers. The command compresses the sections and adds the streams of symbols.
#pragma once

#include "format/number.h"
#include "format/record.h"

#define DUMP_MAGIC "HWDUMP\r\n"
enum { DUMP_VERSION = 1, DUMP_SECTION_LIMIT = 1 << 20 };

struct dump_header {
    char magic[8];
    uint32_t version;
};

enum dump_stream {
    STREAM_END, // one empty section, the last of the file
    STREAM_PROCESS,
    STREAM_THREADS,
    STREAM_MODULES,
    STREAM_STACKS,
    STREAM_AREAS,
    STREAM_CHUNKS,
    STREAM_FREE_LISTS,
    STREAM_ROOTS,
    STREAM_POINTERS,
    STREAM_CONTENTS,
    STREAM_LOCATIONS, // these two are the command's
    STREAM_VARIABLES,
    STREAM_SURROUNDINGS,
    STREAM_DANGLING,
    STREAM_TIMELINE,
    STREAM_COUNT,
};

enum dump_encoding { ENCODING_PLAIN, ENCODING_ZSTD };

// Its stored bytes follow, and then the CRC-32 of the file so far, without earlier checksums.
struct dump_section {
    uint16_t stream;
    uint16_t encoding;
    uint32_t stored_size;
    uint32_t size; // once decoded; at most DUMP_SECTION_LIMIT
};

enum dump_occasion {
    OCCASION_EXIT, // these three are in the order of --dump-at
    OCCASION_PEAK,
    OCCASION_FINDING,
    OCCASION_CALL,
    OCCASION_COMMAND,
    OCCASION_SIGNAL,
    OCCASION_COUNT,
};

enum area_kind { AREA_SEGMENT, AREA_PAGES, AREA_KIND_COUNT };

enum dump_state {
    STATE_LIVE,
    STATE_QUARANTINED,
    STATE_CACHED, // vacant, but tagged as used: a thread keeps it for its next block
    STATE_FREE,
    STATE_UNKNOWN, // holds no block, and its tags are damaged
    STATE_COUNT,
};

enum dump_damage { DAMAGE_TAGS = 1, DAMAGE_FRONT = 2, DAMAGE_REAR = 4, DAMAGE_POISON = 8 };
enum dump_placement { IN_SEGMENT, ON_OPEN_PAGES, ON_GUARDED_PAGES, IN_POOL };

union chunk_traits {
    struct {
        uint32_t state : 3;
        uint32_t leak_class : 2;
        uint32_t family : 2;
        uint32_t placement : 2;
        uint32_t is_inherited : 1; // from before a fork, so in no leak class
        uint32_t damage : 4;
        uint32_t alignment : 4; // 0 if none was asked for, else 1 + its logarithm
    };
    uint32_t bits;
};

// A chunk is a row of these. The commonest to change come first, so that a row's mask is one byte.
enum chunk_field {
    FIELD_TRAITS,
    FIELD_LENGTH,
    FIELD_SIZE,
    FIELD_SITE,
    FIELD_SEQUENCE,
    FIELD_THREAD,
    FIELD_START,
    FIELD_FRONT, // from the chunk's start to its block
    FIELD_FREED_SITE,
    FIELD_FREED_SEQUENCE,
    FIELD_FREED_THREAD,
    FIELD_COUNT,
};

struct chunk_row {
    uint64_t fields[FIELD_COUNT];
};

// Turns a row into the guess for the next, of which only the misses are stored.
static inline void chunk_row_predict(struct chunk_row *row) {
    row->fields[FIELD_START] += row->fields[FIELD_LENGTH];
    row->fields[FIELD_SEQUENCE]++;
}

enum dump_root_kind {
    HELD_BY_GLOBAL,
    HELD_BY_THREAD_LOCAL,
    HELD_BY_STACK,
    HELD_BY_REGISTERS,
    HELD_BY_MAPPING,
    ROOT_KIND_COUNT,
};

// Continues a CRC-32, as zlib's crc32() does. It starts from 0.
uint32_t dump_checksum(uint32_t checksum, const void *bytes, size_t length);
