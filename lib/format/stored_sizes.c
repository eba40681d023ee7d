// Users keep records, dumps and traces, so no structure that is written to one may change its size,
// and no stored value its number, without a new version of the format.
#include "format/dump.h"
#include "format/record.h"
#include "format/trace.h"

#define STORED_SIZE(type, size) _Static_assert(sizeof(type) == (size), #type " is stored")
#define STORED_VALUE(name, value) _Static_assert((name) == (value), #name " is stored")

STORED_SIZE(struct record_header, 24);
STORED_SIZE(struct entry, 16);
STORED_SIZE(struct process_entry, 40);
STORED_SIZE(struct module_entry, 64);
STORED_SIZE(struct record_frame, 16);
STORED_SIZE(struct stack_entry, 80);
STORED_SIZE(struct record_event, 16);
STORED_SIZE(struct finding_entry, 152);
STORED_SIZE(struct leak_entry, 128);
STORED_SIZE(struct notice_entry, 24);
STORED_SIZE(struct launch_entry, 32);
STORED_SIZE(struct crash_entry, 40);
STORED_SIZE(struct end_entry, 128);
STORED_SIZE(struct site_entry, 32);
STORED_SIZE(struct refusal_entry, 32);
STORED_SIZE(struct hang_entry, 24);
STORED_SIZE(struct usage_entry, 32);
STORED_SIZE(struct descriptor_entry, 256);
STORED_SIZE(struct message_entry, 24);
STORED_SIZE(struct interim_leak_entry, 160);
STORED_SIZE(struct leak_check_entry, 152);
STORED_SIZE(struct dump_header, 12);
STORED_SIZE(struct dump_section, 12);
STORED_SIZE(union chunk_traits, 4);
STORED_SIZE(struct trace_header, 48);
STORED_SIZE(struct packet_header, 24);

// The last value of each list: a new one goes after it.
STORED_VALUE(ENTRY_DESCRIPTOR, 16);
STORED_VALUE(FINDING_NEGATIVE_SIZE, 10);
STORED_VALUE(DETECTED_EXACTLY, 8);
STORED_VALUE(EXACT_PARTLY, 2);
STORED_VALUE(ACCESS_WRITE, 2);
STORED_VALUE(FAMILY_POOL, 3);
STORED_VALUE(MISMATCH_POOL, 4);
STORED_VALUE(LISTING_CHANGED, 3);
STORED_VALUE(PLACE_FREE_HEAP, 5);
STORED_VALUE(LEAK_REACHABLE, 3);
STORED_VALUE(NOTICE_NOT_CHECKED, 2);
STORED_VALUE(ENDING_CRASH, 3);
STORED_VALUE(STREAM_VARIABLES, 12);
STORED_VALUE(OCCASION_SIGNAL, 5);
STORED_VALUE(STATE_UNKNOWN, 4);
STORED_VALUE(IN_POOL, 3);
STORED_VALUE(FIELD_FREED_THREAD, 10);
STORED_VALUE(HELD_BY_MAPPING, 4);
STORED_VALUE(TRACE_NO_ROOM, 3);
STORED_VALUE(TRACE_FREE, 7);
