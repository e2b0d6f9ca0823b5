/* Compares each frame with what it held at the last update. */
#include "kernel/study/live/cells.h"

#include "base/string.h"

static struct cell cells[MAX_CELLS];
static uint8_t has_cell[DIRECT_MAP_SIZE / PAGE_SIZE / 8]; /* a bit for each frame */

void cells_reset(void)
{
    memset(cells, 0, sizeof(cells));
}

static bool is_placed(const struct frame *frame)
{
    uint32_t number = frame - frame_table;

    return has_cell[number / 8] & 1 << number % 8;
}

static void note(struct cell *cell, struct frame *frame, enum cell_event event)
{
    *cell = (struct cell){frame, frame->page.key, frame->page.last_reported, .event = event};
}

void cells_announce(const struct policy_page *page, enum cell_event event)
{
    for (struct cell *cell = cells; cell < cells + MAX_CELLS; cell++)
        if (cell->frame && &cell->frame->page == page && page_key_equal(page->key, cell->key))
            cell->announced = event;
}

/* A cleaned page may have left since, but the loss of a wasted one is shown whatever follows. */
static bool has_news(const struct cell *cell)
{
    return cell->announced == CELL_WASTED ||
           (cell->announced && page_key_equal(cell->frame->page.key, cell->key));
}

static void update(struct cell *cell)
{
    struct frame *frame = cell->frame;

    if (!frame || frame->use != FRAME_PAGEABLE)
        *cell = (struct cell){.event = cell->announced == CELL_WASTED ? CELL_WASTED : CELL_QUIET};
    else if (has_news(cell))
        note(cell, frame, cell->announced);
    else if (frame->page.is_waiting)
        note(cell, frame, CELL_WAITING);
    else if (!page_key_equal(frame->page.key, cell->key))
        note(cell, frame, CELL_REPLACED);
    else if (frame->page.last_reported != cell->last_reported)
        note(cell, frame, CELL_HIT);
    else
        cell->age++;
}

static void place_new_frames(uint32_t missing)
{
    struct cell *cell = cells;

    for (struct frame *frame = frame_table; missing; frame++) {
        if (frame->use == FRAME_PAGEABLE && !is_placed(frame)) {
            while (cell->frame)
                cell++;
            if (cell->event == CELL_WASTED)
                note(cell, frame, CELL_WASTED);
            else
                note(cell, frame, frame->page.is_waiting ? CELL_WAITING : CELL_FILLED);
            missing--;
        }
    }
}

const struct cell *cells_update(uint32_t count)
{
    uint32_t placed = 0;

    memset(has_cell, 0, frame_table_length() / 8 + (frame_table_length() % 8 != 0));
    for (uint32_t i = 0; i < count; i++) {
        update(&cells[i]);
        if (cells[i].frame) {
            uint32_t number = cells[i].frame - frame_table;

            has_cell[number / 8] |= 1 << number % 8;
            placed++;
        }
    }
    place_new_frames(MIN(count, frame_count(FRAME_PAGEABLE)) - placed);
    return cells;
}
