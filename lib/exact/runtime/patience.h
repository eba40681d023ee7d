// How long values are followed. A step costs as much as a hundred instructions, and nearly all
// loads of unwritten bytes are harmless copies of padding. So each check gives up on the bytes that
// it has noticed many times, and the process has a limited reserve for waiting on values that lie
// idle.
#pragma once

#include "exact/cache/look.h"
#include "exact/follow/follower.h"

// Counts that a check has noticed these bytes. Returns whether that is one of the first times.
bool patience_note_look(struct look *look, uint32_t bytes);

// `look` is NULL if no check is the cause. Only `is_new` draws on the reserve.
void patience_start(struct follower *follower, struct look *look, bool is_new);

void patience_note_step(struct follower *follower, const struct step *step);
bool patience_is_over(const struct follower *follower);

// Charges the effort.
void patience_settle(struct follower *follower);
