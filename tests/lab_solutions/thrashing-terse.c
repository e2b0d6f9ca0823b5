/* Lab 8, with expressions in place of statements. */
void working_set_use(struct space *s, struct frame *f)
{
    struct space *c = counted_by(f);

    if (c != s && (!c || working_set_of(c)->is_left_out))
        f->window = window_of(s), working_set_of(s)->used++;
}

void working_set_arrive(struct frame *f, bool again)
{
    struct working_set *w = working_set_of(f->owner);

    again && w->evicted ? w->evicted-- : w->used++;
    f->window = window_of(f->owner);
}

void working_set_leave(struct frame *f, bool out)
{
    struct space *c = counted_by(f);

    if (c)
        working_set_of(c)->evicted += out, working_set_of(c)->used -= !out;
    f->window = 0;
}

void working_set_end_window(struct space *s)
{
    *working_set_of(s) = (struct working_set){.used_before = working_set_of(s)->used,
                                              .is_left_out = working_set_of(s)->is_left_out};
}

uint32_t working_set_size(const struct space *s)
{
    const struct working_set *w = working_set_of(s);

    return MAX(w->used_before, w->used);
}

static bool window_is_over(const struct need *n, uint64_t now)
{
    bool pff = kind == LOAD_CONTROL_PFF;

    return MAX(n->window_began_at, pff * n->last_fault_at) + (reload_time() >> 2 * pff) <= now;
}

uint32_t need_of(const struct process *p)
{
    return kind && p->space &&
                   (process_wants_to_run(p) ||
                    time_of_machine() < p->study->need.last_ran_at + reload_time())
               ? working_set_size(p->space)
               : 0;
}

static bool fits(const struct process *p, uint32_t needs, bool is_short)
{
    bool out = p->study->load.is_beyond_cut;

    return !(out || is_short) || needs + out * (scope_frames() / SPARE_PART) <= scope_frames();
}

static void cut_line(void)
{
    bool closed = !has_room_for_newcomers(), is_short = memory_is_short(), room = true;
    uint32_t sum = 0, ahead = 0;

    for_each_in_line(p) {
        sum += need_of(p);
        room &= !ahead || (ahead < load_control_places() && fits(p, sum, is_short) &&
                           !(closed && need_is_unknown(p)));
        set_beyond_cut(p, !room), ahead += process_wants_to_run(p);
    }
}

static struct process *longest_suspended(void)
{
    struct process *best = NULL;

    for_each_in_line(p)
        best = !p->study->load.is_suspended ||
                       (best && best->study->load.suspended_at <= p->study->load.suspended_at)
                   ? best
                   : p;
    return best;
}

static uint64_t time_of_call(const struct process *p)
{
    uint64_t at = p->study->load.suspended_at, r = reload_time();

    return at + MIN(r * RELOADS_AT_MOST,
                    MAX(at, last_call_at) - at + r * RELOADS_IN_A_ROUND / suspended_count);
}

static uint64_t call_next_in_turn(void)
{
    struct process *p = longest_suspended(), *front = next_in_line(&line);
    uint64_t due = p && !(front->study->load.is_owed_turn && process_wants_to_run(front))
                       ? time_of_call(p)
                       : 0;

    if (!due || due > time_of_machine())
        return due;
    return move_before(line.next, p), p->study->load.is_owed_turn = true,
                                      last_call_at = time_of_machine(), cut_line(), 0;
}
