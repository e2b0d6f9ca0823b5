/* Draws the view in the top rows of the screen, and leaves the rest to the console. */
#include "kernel/study/live/live.h"

#include "kernel/dev/serial.h"
#include "kernel/study/live/badges.h"
#include "kernel/study/live/cells.h"
#include "kernel/study/options.h"
#include "kernel/study/show.h"
#include "kernel/study/storage/owner.h"
#include "kernel/study/timekeeping.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

enum {
    TITLE_ROW,
    COUNTERS_ROW,
    STATE_ROW,
    PROCESSES_ROW,
    GRID_ROW,
    GRID_ROWS = MAX_CELLS / SCREEN_COLUMNS,
    LEGEND_ROW = GRID_ROW + GRID_ROWS,
    TRANSFERS_ROW, /* only with read-ahead or a cleaner */

    SWAP_BAR_WIDTH = 10,
    FULL_BLOCK = 0xdb, /* in the screen's font */
    LIGHT_SHADE = 0xb0,
    UPPER_HALF = 0xdf,
    MIDDLE_DOT = 0xfa,
};

static const struct mark {
    char character;
    unsigned lifetime; /* in faults and first uses */
} marks[] = {
    [CELL_HIT] = {'+', 1},     [CELL_FILLED] = {'*', 2},     [CELL_REPLACED] = {'X', 4},
    [CELL_WAITING] = {'?', 1}, [CELL_FIRST_USED] = {'!', 2}, [CELL_WASTED] = {'#', 1},
    [CELL_CLEANED] = {'=', 2},
};

static uint32_t rate;
static unsigned view_rows;
static bool has_transferred; /* since the last update */

static struct shown {
    uint64_t faults, first_uses;
    uint32_t frames, in_use;
} shown;

/* The kernel cannot tell whether anyone sees its screen, so it tells the serial port's reader. */
static void say_where_to_look(void)
{
    static const char hint[] =
        "The live view is on the machine's screen, and not in this terminal. If no\r\n"
        "window shows the screen, press Ctrl-A and then X, and run: make qemu-screen\r\n";

    for (const char *letter = hint; *letter; letter++)
        serial_write(*letter);
}

void live_set_rate(uint32_t new_rate)
{
    bool has_transfers = study_settings->read_ahead.type || study_settings->page_out.high;
    unsigned rows = !new_rate ? 0 : 1 + (has_transfers ? TRANSFERS_ROW : LEGEND_ROW);

    if (new_rate && new_rate != rate)
        say_where_to_look();
    if (rows != view_rows)
        screen_reset(rows);
    view_rows = rows;
    rate = new_rate;
    shown.frames = 0; /* so that all is drawn again */
}

bool live_is_on(void)
{
    return rate != 0;
}

void live_note_transfer(enum transfer_event event, const struct policy_page *page)
{
    static const enum cell_event announcements[] = {[PAGE_FIRST_USED] = CELL_FIRST_USED,
                                                    [PAGE_WASTED] = CELL_WASTED,
                                                    [PAGE_CLEANED] = CELL_CLEANED};

    has_transferred = true;
    if (rate && announcements[event])
        cells_announce(page, announcements[event]);
}

/* Draws from `column` to the end of the row. */
static void draw_text(unsigned row, unsigned column, const char *text, enum colour foreground,
                      enum colour background)
{
    for (; column < SCREEN_COLUMNS; column++)
        canvas_draw(row, column, *text ? *text++ : ' ', foreground, background);
}

static void draw_title(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));

    text_add(&text, " Faultline live: %s, %u of %u frames in use, %u faults a second",
             scope_in_force()->settings.policy_text, shown.in_use, shown.frames, rate);
    draw_text(TITLE_ROW, 0, line, BLACK, GREY);
}

static void draw_counters(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));
    const uint64_t *of = total_counters.of;

    text_add(&text, " faults %llu  evictions %llu  writebacks %llu  swap ", of[COUNT_FAULTS],
             of[COUNT_EVICTIONS], of[COUNT_WRITEBACKS]);
    for (uint32_t i = 0; i < SWAP_BAR_WIDTH; i++)
        text_add(&text, "%c",
                 i * swap_size() < swap_used() * SWAP_BAR_WIDTH ? FULL_BLOCK : LIGHT_SHADE);
    text_add(&text, " %u/%u", swap_used(), swap_size());
    draw_text(COUNTERS_ROW, 0, line, WHITE, BLACK);
}

/* The key to their marks, with a count for each. */
static void draw_transfers(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));
    const struct ahead_counts *counts = &machine_reader.counts;

    if (study_settings->read_ahead.type)
        text_add(&text, " ? waiting %u of %llu read ahead  ! used %llu  # wasted %llu ",
                 reader_waiting(&machine_reader), counts->read, counts->used, counts->wasted);
    if (study_settings->page_out.high)
        text_add(&text, " = cleaned %llu", machine_writer.pages_cleaned);
    draw_text(TRANSFERS_ROW, 0, line, BLACK, GREY);
}

static void draw_state(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = scope_describe(values);

    for (unsigned i = 0; i < count; i++) {
        if (!values[i].is_counter) {
            text_add(&text, text.length ? "  " : " ");
            show_value(&text, &values[i]);
        }
    }
    draw_text(STATE_ROW, 0, line, YELLOW, BLACK);
}

static void draw_processes(void)
{
    unsigned column = 1;

    draw_text(PROCESSES_ROW, 0, "", GREY, BLACK);
    for_each_process(process) {
        char label[SCREEN_COLUMNS];
        struct text text = text_in(label, sizeof(label));

        if (!process->space || column >= SCREEN_COLUMNS)
            continue;

        struct badge badge = badge_of(process->space);
        text_add(&text, " %c %s ", badge.letter, process->name);
        if (show_hold_up(process))
            text_add(&text, "(%s) ", show_hold_up(process));
        draw_text(PROCESSES_ROW, column, label, BLACK, badge.colour);
        draw_text(PROCESSES_ROW, column + text.length, "", GREY, BLACK);
        column += text.length + 1;
    }
}

/* Cells wider than one character end in a gap, and the widest have a gap above and below too. */
static void draw_cell(const struct cell *cell, unsigned row, unsigned column, unsigned width,
                      unsigned height)
{
    const struct mark *mark = &marks[cell->event];
    bool is_marked = cell->age < mark->lifetime;
    bool is_hit = cell->frame && is_marked && cell->event == CELL_HIT;
    enum colour foreground = WHITE, background = BLACK;
    char character = (char)MIDDLE_DOT;

    if (cell->frame) {
        struct badge badge = badge_of(cell->frame->owner);

        character = is_marked ? mark->character : badge.letter;
        background = is_marked && !is_hit ? GREY : badge.colour;
        foreground = is_hit ? WHITE : BLACK;
        if (cell->event == CELL_WAITING) { /* hollow, since the process has not touched it */
            background = BLACK;
            foreground = badge.colour;
        }
    } else if (is_marked) {
        character = mark->character;
    }
    for (unsigned i = 0; i < MAX(width - 1, 1); i++) {
        canvas_draw(row, column + i, ' ', foreground, background);
        if (height > 1)
            canvas_draw(row + 1, column + i, (char)UPPER_HALF, background, BLACK);
    }
    canvas_draw(row, column + (width - 1) / 2, character, foreground, is_hit ? BLACK : background);
}

static void draw_grid(void)
{
    uint32_t count = MIN(shown.frames, MAX_CELLS);
    const struct cell *cells = cells_update(count);
    unsigned height = count <= MAX_CELLS / 8 ? 2 : 1;
    unsigned width = count <= MAX_CELLS / 4 ? 4 : count <= MAX_CELLS / 2 ? 2 : 1;
    unsigned per_row = SCREEN_COLUMNS / width;

    for (uint32_t i = 0; i < count; i++)
        draw_cell(&cells[i], GRID_ROW + i / per_row * height, i % per_row * width, width, height);
}

static void start_afresh(void)
{
    char line[SCREEN_COLUMNS + 1];
    struct text text = text_in(line, sizeof(line));

    badges_init();
    cells_reset();
    for (unsigned row = GRID_ROW; row < LEGEND_ROW; row++)
        draw_text(row, 0, "", GREY, BLACK);
    text_add(&text, " + hit   * brought in   X evicted for a new page   %c free", MIDDLE_DOT);
    if (scope_frames() > MAX_CELLS)
        text_add(&text, "   (first %u)", MAX_CELLS);
    draw_text(LEGEND_ROW, 0, line, BLACK, GREY);
}

void live_update(void)
{
    struct shown now = {total_counters.of[COUNT_FAULTS], machine_reader.counts.used, scope_frames(),
                        frame_count(FRAME_PAGEABLE)};
    bool has_stepped = now.faults != shown.faults || now.first_uses != shown.first_uses;

    if (!has_stepped && !has_transferred && now.frames == shown.frames &&
        now.in_use == shown.in_use)
        return;
    if (now.frames != shown.frames)
        start_afresh();
    shown = now;
    has_transferred = false;
    badges_update();
    draw_title();
    draw_counters();
    draw_state();
    draw_processes();
    draw_grid();
    if (view_rows > TRANSFERS_ROW)
        draw_transfers();
    if (has_stepped)
        time_pause(MICROSECONDS_PER_SECOND / rate);
}
