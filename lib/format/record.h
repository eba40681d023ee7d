// A record: what the library writes about one process, and the command reads.
//
// It is a header and then entries, little-endian. The library maps the file and appends to it, so
// what was written survives SIGKILL. The file may be longer than `length`; the rest is a hole.
// While a process runs, its record must not be truncated: compact it by renaming a copy over it.
//
// A forked child that cannot create a file goes on in its parent's, so every entry names its
// process, and the ids of modules and stacks are those of that process. An entry comes after the
// modules and stacks that it refers to. Readers skip types and trailing bytes that they do not
// know.
#pragma once

#include "base/basics.h"

#define RECORD_MAGIC "HWRECORD"
#define RECORD_SUFFIX ".hwrecord" // files are named PID-TIME.hwrecord
enum { RECORD_VERSION = 3, OLDEST_RECORD_VERSION = 1, RECORD_ALIGNMENT = 8 };

enum record_flag {
    RECORD_LOST_ENTRIES = 1 << 0, // the disk was full, so the verdict is incomplete
};

struct record_header {
    char magic[8];
    uint32_t version;
    uint32_t flags;
    uint64_t length; // of the header and all entries
};

enum entry_type {
    ENTRY_UNFINISHED, // the type is written last; a killed writer leaves this, or a size of 0
    ENTRY_PROCESS,
    ENTRY_MODULE,
    ENTRY_STACK,
    ENTRY_FINDING,
    ENTRY_LEAK,
    ENTRY_NOTICE,
    ENTRY_LAUNCH,
    ENTRY_CRASH,
    ENTRY_END,
    ENTRY_SITE,
    ENTRY_REFUSAL,
    ENTRY_HANG,
    ENTRY_RULES,
    ENTRY_SELECTION,
    ENTRY_USAGE,
    ENTRY_DESCRIPTOR,
    ENTRY_MESSAGE,
    ENTRY_INTERIM_LEAK,
    ENTRY_LEAK_CHECK,
    ENTRY_FIRST_OF_TOOL = 256, // from here on, entries that the command adds, such as symbols
};

struct entry {
    uint32_t size; // with this header, a multiple of RECORD_ALIGNMENT
    uint32_t type;
    uint32_t process; // its id
    uint32_t reserved;
};

// Starts a process image: after exec the same id has a new record.
struct process_entry {
    struct entry entry;
    uint64_t started; // nanoseconds of CLOCK_MONOTONIC
    uint32_t parent;
    uint32_t forked;       // 1 for a copy of the parent, 0 for a newly executed program
    uint32_t listed_leaks; // a bit for each leak class that gets ENTRY_LEAK entries
    uint32_t string_count;
    char strings[]; // each ended by zero: the executable, the working directory, the arguments
};

enum { BUILD_ID_LIMIT = 32 };

struct module_entry {
    struct entry entry;
    uint32_t id; // from 1
    uint32_t build_id_length;
    uint8_t build_id[BUILD_ID_LIMIT];
    uint64_t bias; // added to the file's addresses when it was loaded
    char path[];
};

struct record_frame {
    uint64_t address; // as in the module's ELF file; absolute if there is no module
    uint32_t module;  // 0 for code in no module
    uint32_t exact;   // 1 for the instruction itself, 0 for a return address
};

enum { CALL_NAME_LIMIT = 48 };

// Frames go innermost first, without Heapward's own.
struct stack_entry {
    struct entry entry;
    uint32_t id; // from 1; where a stack is referred to, 0 is none
    uint32_t frame_count;
    uint64_t key; // the same in every run of the same binaries, wherever they are loaded
    // The symbol that the first frame called, such as malloc, _Znwm or memcpy. Reports show it as
    // the innermost frame. Empty for a fault.
    char call[CALL_NAME_LIMIT];
    struct record_frame frames[];
};

enum finding_kind {
    FINDING_OVERRUN,
    FINDING_UNDERRUN,
    FINDING_USE_AFTER_FREE,
    FINDING_DOUBLE_FREE,
    FINDING_INVALID_FREE,
    FINDING_MISMATCHED_FREE,
    FINDING_OVERLAP,
    FINDING_UNINITIALIZED,
    // These two follow a refused allocation, and come from entries of their own types.
    FINDING_CRASH,
    FINDING_HANG,
    FINDING_NEGATIVE_SIZE, // only under --negative-sizes; `size` is the argument
    FINDING_KIND_COUNT,
};

static inline bool is_crash_or_hang(enum finding_kind kind) {
    return kind == FINDING_CRASH || kind == FINDING_HANG;
}

// What a finding's own stack is.
enum detection {
    DETECTED_IN_CALL,    // the guilty call, checked before it ran
    DETECTED_BY_FAULT,   // the guilty instruction, on a guard page
    DETECTED_BY_WATCH,   // the guilty store, on a hardware watchpoint; only in old records
    DETECTED_BY_POINTER, // a crash on a pointer that was read from a freed or unwritten block
    // These four are late: the stack, if there is one, is only where the damage was noticed.
    DETECTED_ON_FREE, // or on realloc
    DETECTED_ON_RECYCLING,
    DETECTED_AT_END,
    DETECTED_ON_REQUEST,
    DETECTED_EXACTLY, // not late: the guilty instruction, checked by --exact before it ran
    DETECTION_COUNT,
};

static inline bool is_late_detection(enum detection detection) {
    return detection == DETECTED_ON_FREE || detection == DETECTED_ON_RECYCLING ||
           detection == DETECTED_AT_END || detection == DETECTED_ON_REQUEST;
}

enum access { ACCESS_NONE, ACCESS_READ, ACCESS_WRITE };
enum family { FAMILY_MALLOC, FAMILY_NEW, FAMILY_NEW_ARRAY, FAMILY_POOL };
enum mismatch {
    MISMATCH_NONE,
    MISMATCH_FAMILY,
    MISMATCH_SIZE,
    MISMATCH_ALIGNMENT,
    MISMATCH_POOL, // of an invalid free: a request has named a pool that does not exist
};

// What the program did with a value that it never wrote.
enum value_use {
    VALUE_SENT,     // the kernel, or a stream, was given the memory that holds it
    VALUE_BRANCH,   // it decided a conditional jump
    VALUE_ADDRESS,  // it was part of an address, or was the target of a jump
    VALUE_EXAMINED, // a string function or the allocator decided by it
    VALUE_ARGUMENT, // it was an argument of a system call
    VALUE_CHECKED,  // the program asked for a check, by one of Valgrind's requests
    VALUE_USE_COUNT,
};

// What an address that is in no block is.
enum place {
    PLACE_UNKNOWN,
    PLACE_STACK,
    PLACE_GLOBAL,
    PLACE_MAPPING,
    PLACE_UNMAPPED,
    PLACE_FREE_HEAP,
};

// An allocation or a free.
struct record_event {
    uint32_t stack;
    uint32_t thread;   // from 1, in order of creation; 0 if unknown
    uint64_t sequence; // how many blocks that thread had allocated, this one included; 0 if unknown
};

// Findings with the same kind and stacks share one entry, which describes the first.
struct finding_entry {
    struct entry entry;
    uint64_t count; // grows in place
    uint32_t kind;
    uint32_t detection;
    uint32_t access;
    uint32_t stack;
    uint32_t thread;
    uint32_t place;   // if there is no block
    uint64_t address; // the first bad byte, the freed pointer, or an overlap's destination
    uint64_t length;  // of the access, damage, overlap or unwritten run; 0 if unknown
    uint64_t source;  // where the whole access starts; an overlap's source

    uint64_t
        block; // its address, or 0 if there is none or it is gone; the events may be known still
    uint64_t size;
    struct record_event allocated;
    struct record_event freed; // all zero if the block is live
    uint64_t ordinal;          // among the blocks of its site, from 1; only under --pinpoint

    union {
        uint32_t mismatch;
        uint32_t value_use; // for FINDING_UNINITIALIZED
    };
    uint32_t module; // for PLACE_GLOBAL
    union {
        uint64_t claimed_value; // the size or alignment that the free gave; alignment 0 is none
        struct {
            uint32_t system_call; // for VALUE_ARGUMENT: its number on x86-64
            uint32_t argument;    // counted from 0; also of a negative size that calloc was given
        };
    };
    union {
        uint64_t expected_value; // of a mismatch: the block's own
        // Otherwise, unless 0, the stack of an earlier finding: a write to the same offset in a
        // block with the same stacks, which probably did this late damage too.
        uint64_t likely_writer;
    };
};

enum leak_class { LEAK_DEFINITE, LEAK_INDIRECT, LEAK_POSSIBLE, LEAK_REACHABLE, LEAK_CLASS_COUNT };
enum { EVERY_LEAK_CLASS = (1 << LEAK_CLASS_COUNT) - 1 }; // as bits

struct amount {
    uint64_t blocks;
    uint64_t bytes;
};

enum { LEAK_SAMPLE_LIMIT = 32 };

// The blocks of one class from one site. Indirect blocks are split further by their holder.
struct leak_entry {
    struct entry entry;
    uint32_t leak_class;
    uint32_t stack;
    struct amount own;
    struct amount held;    // definite: the indirect blocks that are lost with these
    uint32_t holder;       // indirect: the site of the definite block that they are lost with
    uint32_t thread;       // that allocated the first of them
    uint64_t cycles;       // definite: how many of them lead back to themselves
    uint64_t cycle_length; // blocks on one such cycle
    uint64_t address;      // of the first of them
    uint64_t sample_length;
    uint8_t sample[LEAK_SAMPLE_LIMIT]; // its first bytes, as far as the program wrote them
};

// The same in a leak check that the program has asked for, with the amounts of the check before.
struct interim_leak_entry {
    struct leak_entry leak;
    struct amount earlier_own;
    struct amount earlier_held;
};

// Which groups such a check has entries for.
enum leak_listing { LISTING_NONE, LISTING_ALL, LISTING_GROWN, LISTING_CHANGED };

// Ends such a check, after its groups.
struct leak_check_entry {
    struct entry entry;
    uint32_t listing;
    uint32_t reserved;
    struct amount leaks[LEAK_CLASS_COUNT];
    struct amount earlier_leaks[LEAK_CLASS_COUNT];
};

// What the program has printed by a client request. It need not be whole lines.
struct message_entry {
    struct entry entry;
    uint32_t stack; // to be shown after the text, or 0
    uint32_t thread;
    char text[];
};

enum notice_level {
    NOTICE_WARNING,     // such as guard pages running out
    NOTICE_INCOMPLETE,  // a check could not be done, so the process cannot be called clean
    NOTICE_NOT_CHECKED, // the process did not use Heapward's heap; the text says why
};

struct notice_entry {
    struct entry entry;
    uint32_t level;
    uint32_t reserved;
    char text[]; // a clause without the program's name or a full stop
};

// Written before exec and posix_spawn. A program that was launched and has no later
// ENTRY_PROCESS with that id ran without the library.
struct launch_entry {
    struct entry entry;
    uint64_t time;
    uint32_t process; // the id that it runs under; 0 if the launch failed; set in place
    uint32_t reserved;
    char path[]; // absolute where it could be resolved
};

// A fatal signal that was not traced to the heap. It is a finding only after a refusal.
struct crash_entry {
    struct entry entry;
    uint32_t signal;
    uint32_t thread;
    uint32_t stack;
    uint32_t reserved;
    uint64_t address;
};

enum ending { ENDING_EXIT, ENDING_EXEC, ENDING_SIGNAL, ENDING_CRASH };

// How many of a process's loads and stores --exact has checked. A notice says why it is not all.
enum exactness { EXACT_NONE, EXACT_ALL, EXACT_PARTLY };

// The final checks are done. A process without one was killed outright or is still running.
struct end_entry {
    struct entry entry;
    uint32_t ending;
    uint32_t status;        // the exit status or the signal
    uint32_t leaks_scanned; // 1 if `leaks` holds
    uint32_t exactness;
    struct amount leaks[LEAK_CLASS_COUNT];
    uint64_t blocks; // ever allocated
    uint64_t guarded_blocks;
    uint64_t sites;
    uint64_t guarded_sites;
};

// Under --list-sites, each site that the process has asked for a block.
struct site_entry {
    struct entry entry;
    uint32_t stack;
    uint32_t reserved;
    uint64_t requests; // grows in place
};

// The request that --fail refused.
struct refusal_entry {
    struct entry entry;
    uint32_t stack;
    uint32_t keeps_failing; // 1 if every later request was refused too
    uint64_t hit;           // among the site's requests, from 1
};

// Suppression rules that the program itself gives for its leaks.
struct rules_entry {
    struct entry entry;
    char strings[]; // each ended by zero: where they come from, and their text
};

// Where a thread was when the time limit of a sweep ran out.
struct hang_entry {
    struct entry entry;
    uint32_t stack;
    uint32_t thread;
};

// Where a process stands under --project, --only and --skip.
enum selection {
    SELECTION_NONE,       // it is checked, and there is no project
    SELECTION_IN_PROJECT, // by its executable or by a library
    SELECTION_OUTSIDE,    // it is checked, as it may yet load a library of the project
    // These run natively.
    SELECTION_OUTSIDE_NATIVE,
    SELECTION_MISSED,   // it was not expected to load a library of the project, but did
    SELECTION_LEFT_OUT, // by its name, as with --only and --skip
    SELECTION_COUNT,
};

#define LOADED_TOO_LATE                                                                            \
    "it was started without checks, and then loaded a library of the project; use "                \
    "--check-unjudged"

static inline bool is_native_selection(enum selection selection) {
    return selection >= SELECTION_OUTSIDE_NATIVE;
}

// The last one holds.
struct selection_entry {
    struct entry entry;
    uint32_t selection;
    uint32_t reserved;
};

// For heapward-valgrind: all that the process has allocated. A realloc counts as a new block.
struct usage_entry {
    struct entry entry;
    struct amount allocated;
};

enum { SOCKET_ADDRESS_LIMIT = 112 };

// Under --list-descriptors, one that was open at the end.
struct descriptor_entry {
    struct entry entry;
    uint32_t number;
    uint32_t is_inherited;
    uint32_t stack; // that opened it
    uint32_t order; // in which they were opened, from 1; 0 if unknown
    // Of a socket, each as a struct sockaddr. All zero where there is none.
    uint8_t address[SOCKET_ADDRESS_LIMIT];
    uint8_t peer[SOCKET_ADDRESS_LIMIT];
    char path[]; // as /proc shows it
};
