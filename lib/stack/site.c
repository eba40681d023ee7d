#include "stack/site.h"

#include "base/text.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/table.h"
#include "os/variadic.h"
#include "stack/fingerprint.h"
#include "stack/site_index.h"

_Alignas(CACHE_LINE) struct site no_site;
struct shelf *site_shelves[SHELF_COUNT];

static struct site_details no_details = {.call = "", .site = &no_site};
static struct lock lock;
static struct table seen_addresses;
static _Atomic uint32_t id_limit = 1;

static bool note_first_sight(uintptr_t address) {
    uint64_t *sightings = address != 0 ? table_slot(&seen_addresses, address) : NULL;
    return sightings != NULL && (*sightings)++ == 0;
}

static struct shelf *new_shelf(void) {
    uintptr_t memory = (uintptr_t)memory_permanent(sizeof(struct shelf) + CACHE_LINE);
    return (struct shelf *)align_up(memory, CACHE_LINE);
}

static size_t first_rebase_in(const struct path *path) {
    size_t index = 0;
    while (index < path->length && (path->steps[index] & STEP_REBASE) == 0)
        index++;
    return index;
}

static struct site_details *details_of_path(const char *call, const struct path *path) {
    struct site_details *details =
        memory_permanent(sizeof *details + path->length * sizeof *details->steps);
    if (details == NULL)
        return NULL;
    *details = (struct site_details){.call = call,
                                     .length = (uint16_t)path->length,
                                     .replayable = path->replayable,
                                     .epoch = modules_epoch(),
                                     .first_rebase = (uint8_t)first_rebase_in(path)};
    for (size_t index = 0; index < path->length; index++) {
        details->steps[index] = path->steps[index];
        details->has_new_code |= note_first_sight(step_address(path->steps[index]));
    }
    return details;
}

static struct site *add_site(const char *call, const struct path *path, uint64_t fingerprint) {
    uint32_t id = id_limit;
    if (id / SHELF_SIZE == SHELF_COUNT)
        return &no_site;
    struct shelf **shelf = &site_shelves[id / SHELF_SIZE];
    if (*shelf == NULL)
        *shelf = new_shelf();
    struct site_details *details =
        *shelf != NULL && site_index_make_room() ? details_of_path(call, path) : NULL;
    if (details == NULL)
        return &no_site;
    struct site *site = details->site = site_on_shelf(id);
    *site = (struct site){.fingerprint = fingerprint, .id = id % (1U << SITE_ID_BITS)};
    (*shelf)->details[id % SHELF_SIZE] = details;
    id_limit = id + 1;
    site_index_add(site);
    return site;
}

struct site *site_intern(const char *call, const struct path *path) {
    uint64_t fingerprint = fingerprint_of_path(call, path);
    struct site *site = site_index_find(fingerprint);
    if (site != NULL)
        return site;
    lock_acquire(&lock);
    site = site_index_find(fingerprint);
    if (site == NULL)
        site = add_site(call, path, fingerprint);
    lock_release(&lock);
    return site;
}

struct site *site_with_id(uint32_t id) {
    ASSERT(id < id_limit);
    return id != 0 ? site_on_shelf(id) : &no_site;
}

struct site_details *site_details(const struct site *site) {
    uint32_t id = site->id;
    return id != 0 ? site_shelves[id / SHELF_SIZE]->details[id % SHELF_SIZE] : &no_details;
}

uint32_t site_id_limit(void) {
    return id_limit;
}

bool site_next_frame(const struct site *site, struct frame *frame) {
    const struct site_details *details = site_details(site);
    while (frame->next_step < details->length) {
        uint64_t step = details->steps[frame->next_step++];
        uintptr_t address = step_address(step);
        if ((step & STEP_REBASE) != 0)
            continue;
        bool is_own = range_holds(own_module, address);
        address = is_own ? variadic_hidden_at(address) : address;
        frame->exact = is_own || step_distance(step) == STEP_EXACT;
        frame->module = module_at(address - !frame->exact, details->epoch);
        if (is_own && frame->module == NULL)
            continue;
        frame->address = address - (frame->module != NULL ? frame->module->bias : 0);
        return true;
    }
    return false;
}

uint64_t site_key(const struct site *site) {
    uint64_t key = text_hash(site_call(site));
    for (struct frame frame = {0}; site_next_frame(site, &frame);)
        key = hash_combine(key, frame.module != NULL ? frame.module->key + frame.address : 0);
    return key;
}

bool site_is_loaders(const struct site *site) {
    const struct site_details *details = site_details(site);
    return details->length != 0 && range_holds(loader_module, step_address(details->steps[0]));
}

static bool leads_through(const struct site_details *details, struct range code) {
    for (size_t index = 0; index < details->length; index++) {
        if (range_holds(code, step_address(details->steps[index])))
            return true;
    }
    return false;
}

void sites_retire(struct range code, uint32_t first_epoch) {
    lock_acquire(&lock);
    for (uint32_t id = id_limit - 1; id != 0; id--) {
        struct site_details *details = site_details(site_with_id(id));
        if (details->epoch < first_epoch)
            break;
        if (!details->is_retired && leads_through(details, code)) {
            details->is_retired = true;
            details->replayable = false;
            details->site->fingerprint = retired_fingerprint(details->site->fingerprint);
        }
    }
    lock_release(&lock);
}

void sites_each_lock(lock_action *action) {
    action(&lock);
}
