#include "libcore/base/arena.h"
#include "libcore/base/system.h"

#include <stdlib.h>

enum {
    CACHE_LINE = 64
};

struct vh_block {
    struct vh_block *next;
    void (*finish)(void *memory);
};

static char *align_up(char *address, size_t alignment)
{
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

static void *allocate(vh_arena *arena, int64_t count, size_t size, void (*finish)(void *))
{
    const size_t overhead = sizeof(struct vh_block) + CACHE_LINE;
    const bool fits = count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - overhead) / size;
    struct vh_block *block = fits ? calloc(1, (size_t)count * size + overhead) : NULL;
#pragma omp critical(voxhom_arena)
    {
        if (block) {
            *block = (struct vh_block){arena->blocks, finish};
            arena->blocks = block;
        } else {
            arena->failed = true;
        }
    }
    if (!block)
        return NULL;
    char *start = align_up((char *)(block + 1), CACHE_LINE);
    vh_system_ask_for_huge_pages(start, (size_t)count * size);
    return start;
}

void *vh_arena_alloc(vh_arena *arena, int64_t count, size_t size)
{
    return allocate(arena, count, size, NULL);
}

void *vh_arena_hold(vh_arena *arena, size_t size, void (*finish)(void *memory))
{
    return allocate(arena, 1, size, finish);
}

void vh_arena_release(vh_arena *arena)
{
    for (struct vh_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if (block->finish)
            block->finish(align_up((char *)(block + 1), CACHE_LINE));
        free(block);
    }
    *arena = (vh_arena){0};
}

void vh_arena_hand_over(vh_arena *own, vh_arena *shared)
{
#pragma omp critical(voxhom_arena)
    shared->failed |= own->failed;
    vh_arena_release(own);
}
