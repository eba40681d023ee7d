// The words that reports use for a record's values.
#pragma once

#include "format/record.h"

const char *finding_kind_name(enum finding_kind kind); // as in JSON: "use-after-free"
const char *leak_class_name(enum leak_class leak_class);
