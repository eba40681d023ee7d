// Looks for overwritten guard zones, tags and poison, and finds the block that is to blame.
//
// Damage that runs across neighbours is one finding, against the block where it starts. The
// neighbours are repaired, so that they are not reported too.
#pragma once

#include "block/layout/label.h"

// Reports what is wrong with a live or quarantined block, if anything.
void damage_examine(const struct block *block, enum detection detection);

// For a chunk that holds no block and whose tags are found damaged.
void damage_examine_vacant(struct range chunk);

// Examines every block. Other threads should be stopped, or some damage may be missed.
void damage_examine_all(enum detection detection);

// The same, but a forked child leaves to its parent what it has not changed.
void damage_examine_changed(enum detection detection);

void damage_each_lock(lock_action *action);
