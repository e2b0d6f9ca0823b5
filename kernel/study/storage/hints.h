/* What a program can ask for: to read pages early, to evict them, or to write them. */
#pragma once

#include "kernel/study/storage/neighbours.h"

/* Starts to read so many pages from the origin up, if read-ahead is on. Nobody waits for them. */
void hints_will_need(struct origin origin, uint32_t pages);

/*
 * Makes the resident pages of a range the next victims, or evicts them now. As in Linux, a page
 * that another process maps is left alone. The first needs cold_start().
 */
void hints_make_cold(struct space *space, vaddr_t start, vaddr_t end);
void hints_page_out(struct space *space, vaddr_t start, vaddr_t end);

/* Evicts the clean pages that nobody maps, of a file's from `first` up to `end`. */
void hints_drop_cached(struct object *object, uint32_t first, uint32_t end);

/* If there is a cleaner: writes the dirty ones among those pages, and makes the thread wait. */
void hints_sync(struct object *object, uint32_t first, uint32_t end);
void hints_sync_all(void);
