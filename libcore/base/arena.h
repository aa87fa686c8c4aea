/* Allocations that are checked together and freed together. */
#ifndef VOXHOM_LIBCORE_BASE_ARENA_H
#define VOXHOM_LIBCORE_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Empty when zeroed. */
typedef struct {
    struct vh_block *blocks;
    bool failed; /* an allocation has failed since the last release */
} vh_arena;

/* Zeroed memory that starts on a cache line, or NULL. Safe to call from several threads. */
void *vh_arena_alloc(vh_arena *arena, int64_t count, size_t size);

/* The same for one object that holds more than memory. `finish` gets it just before it is freed. */
void *vh_arena_hold(vh_arena *arena, size_t size, void (*finish)(void *memory));

void vh_arena_release(vh_arena *arena);

/* Releases a thread's own arena, and lets `shared` know if it had failed. */
void vh_arena_hand_over(vh_arena *own, vh_arena *shared);

#define VH_NEW(arena, type, count) ((type *)vh_arena_alloc(arena, count, sizeof(type)))

#endif
