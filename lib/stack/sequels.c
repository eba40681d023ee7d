#include "stack/sequels.h"

const struct site_details *sequels[1 << SEQUEL_BITS];
THREAD_LOCAL struct history history;
