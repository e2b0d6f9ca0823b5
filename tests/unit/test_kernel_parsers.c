/*
 * Seeded fuzzing of the kernel's readers of executables, initrds and command lines, on the host.
 * Each input lies in a block of just its size, so the sanitizers see any access beyond it.
 */
#include <elf.h>

#include "base/layout.h"
#include "base/log.h"
#include "base/words.h"
#include "kernel/layer.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/initrd.h"
#include "kernel/linux/fs/path.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/options.h"
#include "kernel/linux/procfs/procfs.h"
#include "kernel/proc/elf.h"
#include "kernel/start/options.h"
#include "kernel/study/options.h"
#include "mm/physical/pool.h"
#include "tests/unit/fuzz.h"

#define PROGRAM_LIMIT 0xbf700000u
#define BLOCK         512u
#define ROUNDS        fuzz_setting("FUZZ_ROUNDS", 50000)

static char reason[1000];

/* These stand in for the rest of the kernel. */
void panic(UNUSED const char *format, ...)
{
    abort();
}

void *pool_alloc(size_t size)
{
    return calloc(1, size);
}

void pool_free(void *memory)
{
    free(memory);
}

struct object *object_create(UNUSED enum object_kind kind, const uint8_t *base, uint32_t size)
{
    struct object *object = malloc(sizeof(*object));

    *object = (struct object){.base = base, .size = size};
    return object;
}

void object_release(struct object *object)
{
    free(object);
}

int access_check(UNUSED const struct node *node, UNUSED unsigned wanted)
{
    return 0;
}

int procfs_update(UNUSED struct node *directory, UNUSED const char *name)
{
    return 0;
}

struct node *procfs_follow(UNUSED const struct node *link)
{
    return NULL;
}

/* Changes a few bytes or words among the first `span`. */
static void damage(uint8_t *bytes, uint32_t span)
{
    static const uint32_t edges[] = {
        0,        1,          PAGE_SIZE,   USER_START, INT32_MAX,
        1u << 31, -PAGE_SIZE, KERNEL_BASE, UINT32_MAX, PROGRAM_LIMIT - 1};

    for (unsigned count = 1 + below(4); count > 0; count--) {
        if (below(2))
            bytes[below(span)] = below(256);
        else
            memcpy(bytes + below(span / 4) * 4, &ONE_OF(edges), 4);
    }
}

/* A copy on the heap, which is sometimes cut short. */
static uint8_t *copy_of(const void *bytes, uint32_t *size)
{
    *size = below(8) ? *size : 1 + below(*size);
    return memcpy(malloc(*size), bytes, *size);
}

static void check_within(const void *part, uint32_t length, const uint8_t *whole, uint32_t size)
{
    if (length) {
        assert_in_range((uintptr_t)part, (uintptr_t)whole, (uintptr_t)whole + size);
        assert_in_range(length, 1, whole + size - (const uint8_t *)part);
    }
}

static void check_both_outcomes_were_tried(long accepted)
{
    assert_in_range(accepted, ROUNDS / 20, ROUNDS - ROUNDS / 20);
}

struct program {
    Elf32_Ehdr header;
    Elf32_Phdr segments[MAX_SEGMENTS + 2];
    uint8_t contents[2 * PAGE_SIZE];
};

static void write_program(struct program *program)
{
    program->header = (Elf32_Ehdr){
        .e_ident = {ELFMAG0, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB},
        .e_type = below(2) ? ET_EXEC : ET_DYN,
        .e_machine = EM_386,
        .e_entry = 0x8048100,
        .e_phoff = offsetof(struct program, segments),
        .e_phentsize = sizeof(Elf32_Phdr),
        .e_phnum = 1 + below(below(10) ? 3 : ARRAY_LENGTH(program->segments)),
    };
    for (uint32_t i = 0; i < program->header.e_phnum; i++) {
        uint32_t offset = i ? below(PAGE_SIZE) : 0, size = below(sizeof(*program) - offset);

        program->segments[i] = (Elf32_Phdr){
            PT_LOAD,  offset, 0x8048000 + i * 2 * PAGE_SIZE + offset, 0, size, size + below(9000),
            below(8), 0};
    }
    if (below(4) == 0 && program->header.e_phnum > 1) {
        memcpy(program->contents, "/lib/ld.so", sizeof("/lib/ld.so"));
        program->segments[1] = (Elf32_Phdr){.p_type = PT_INTERP,
                                            .p_offset = offsetof(struct program, contents),
                                            .p_filesz = sizeof("/lib/ld.so")};
    }
}

static bool read_from_block(void *block, uint32_t offset, void *to, uint32_t size)
{
    memcpy(to, (uint8_t *)block + offset, size);
    return true;
}

TEST(an_executable_is_refused_or_stays_in_bounds)
{
    static struct program program;
    struct executable found;
    long accepted = 0;

    for (long round = 0; round < ROUNDS; round++) {
        uint32_t size = sizeof(program);

        write_program(&program);
        damage((uint8_t *)&program,
               sizeof(Elf32_Ehdr) + program.header.e_phnum * sizeof(Elf32_Phdr));

        uint8_t *file = copy_of(&program, &size);
        bool is_usable =
            !elf_read(&(struct elf_file){read_from_block, file, size}, PROGRAM_LIMIT, &found);
        for (unsigned i = 0; is_usable && i < found.segment_count; i++) {
            const struct region *region = &found.segments[i];

            assert_int_equal(page_offset(region->start | region->end), 0);
            assert_in_range(region->start, USER_START, region->end - 1);
            assert_in_range(region->end, 0, MIN(found.end, PROGRAM_LIMIT));
            assert_in_range(region->segment_end, region->first_page * PAGE_SIZE, size);
            assert_in_range(region->segment_end - region->first_page * PAGE_SIZE, 0,
                            region->end - region->start);
        }
        assert_true(!is_usable || found.loader[LOADER_PATH_SIZE - 1] == 0);
        accepted += is_usable;
        free(file);
    }
    check_both_outcomes_were_tried(accepted);
}

static void write_path(char *path, size_t size)
{
    static const char *const names[] = {"a", "b", "bin", "dev", "null", ".", "..", "", "a name"};
    struct text text = text_in(path, size);

    for (unsigned count = 1 + below(below(20) ? 3 : 100); count > 0; count--)
        text_add(&text, "%s%s", ONE_OF(names), count > 1 ? "/" : "");
}

/* The damage comes before the checksum, or hardly any would get past that. Returns the length. */
static uint32_t write_entry(uint8_t *block)
{
    char *header = memset(block, 0, 2 * BLOCK);
    uint32_t size = below(2) * below(BLOCK), sum = 0;

    write_path(header, 100);
    snprintf(header + 124, 12, "%011o", size);
    header[156] = "000555L122K"[below(11)];
    write_path(header + 157, 100);
    memcpy(header + 257, below(2) ? "ustar" : "ustar ", 6);
    if (below(4) == 0)
        write_path(header + 345, 155);
    if (below(4))
        write_path(header + BLOCK, BLOCK);
    else
        memset(header + BLOCK, 'x', BLOCK);
    if (below(4) == 0)
        damage(block, below(2) ? 160 : BLOCK);

    memset(header + 148, ' ', 8);
    for (unsigned i = 0; i < BLOCK; i++)
        sum += block[i];
    snprintf(header + 148, 8, "%06o", sum + (below(50) == 0));
    return size ? 2 * BLOCK : BLOCK;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void check_tree(struct node *directory, const struct module *archive)
{
    for (const struct name *name = NULL; (name = tree_next(directory, name));) {
        struct place place;

        assert_in_range(strlen(name->text), 1, NAME_MAX);
        assert_int_equal(path_locate(directory, name->text, NAME_ONLY, &place), 0);
        assert_ptr_equal(place.node, name->node);
        path_locate(directory, name->text, FOLLOW_LINK, &place); /* it must end, even in a loop */
        if (node_is_file(name->node))
            check_within(name->node->object->base, node_size(name->node), archive->bytes,
                         archive->size);
        if (node_is_directory(name->node)) {
            assert_ptr_equal(tree_parent(name->node), directory);
            check_tree(name->node, archive);
        }
    }
}

TEST(an_initrd_is_refused_or_gives_a_sound_tree)
{
    static uint8_t blocks[12 * BLOCK];
    long accepted = 0;

    for (long round = 0; round < ROUNDS; round++) {
        struct text error = text_in(reason, sizeof(reason));
        struct module archive = {0};

        for (unsigned count = 1 + below(5); count > 0; count--)
            archive.size += write_entry(blocks + archive.size);
        archive.bytes = copy_of(blocks, &archive.size);

        bool is_sound = tree_init() && initrd_unpack(&archive, 1, &error);
        if (is_sound)
            check_tree(tree_root(), &archive);
        tree_free();
        assert_int_equal(node_count(), 0);
        assert_int_equal(is_sound, error.length == 0);
        accepted += is_sound;
        free((void *)archive.bytes);
    }
    check_both_outcomes_were_tried(accepted);
}

static void write_line(struct text *line)
{
    static const char *const words[] = {"policy=lru-war",
                                        "policy=arc",
                                        "policy=lru-war:C=5:L=50",
                                        "frames=100",
                                        "swap=0",
                                        "shares=9,20",
                                        "quantum=100",
                                        "scope=partitioned",
                                        "stack=64",
                                        "live",
                                        "host events",
                                        "argv=/a",
                                        "test='a b'",
                                        "record=8",
                                        "-- a \"b\\\"\""};
    static const char *const pieces[] = {" ",  "=", ":",          ",",          ",9", "'",  "\"",
                                         "\\", "0", "4294967295", "4294967296", "-1", "%s", "\xff"};

    for (unsigned count = below(6); count > 0; count--) {
        const char *piece = ONE_OF(pieces);

        text_add(line, " %.*s", (int)below(60), ONE_OF(words));
        for (unsigned repeats = below(3) ? 0 : 1 + below(below(5) ? 2 : 200); repeats > 0;
             repeats--)
            text_add(line, "%s", piece);
    }
}

TEST(a_command_line_is_refused_or_gives_sound_settings)
{
    char buffer[COMMAND_LINE_SIZE], *words[8];
    long accepted = 0;

    for (long round = 0; round < ROUNDS; round++) {
        struct text text = text_in(buffer, sizeof(buffer)), error = text_in(reason, sizeof(reason));

        write_line(&text);
        options_set_defaults();
        *study_settings = (struct study_settings){0};

        char *line = strdup(buffer);
        bool is_sound = words_split(line, words, ARRAY_LENGTH(words), &error) >= 0 &&
                        options_parse(words, below(4), &layer_options, &error) &&
                        options_check(MIN_FRAMES, &error) && study_options_check(&error);
        assert_int_equal(is_sound, error.length == 0);
        assert_null(strchr(reason, '\n'));
        if (is_sound) {
            assert_true(settings->paging.policy.type && settings->paging.frames >= MIN_FRAMES &&
                        settings->quantum);
            assert_in_range(study_settings->share_count, 0, MAX_SHARES);
            assert_in_range(strlen(settings->paging.policy_text), 1, POLICY_TEXT_SIZE - 1);
            assert_in_range(strlen(linux_settings->arguments_file), 0, PATH_OPTION_SIZE - 1);
        }
        accepted += is_sound;
        free(line);
    }
    check_both_outcomes_were_tried(accepted);
}
