/* Scripts, and programs that are written during the run. Every case holds on Linux too. */
#include <sys/prctl.h>
#include <sys/sendfile.h>

#include "tests/programs/cases.h"

static char folder[] = "/tmp/scripts-XXXXXX";

static void write_file(const char *path, const char *text)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0755);

    CHECK(write(file, text, strlen(text)) >= 0 && close(file) == 0);
}

static void remove_folder(void)
{
    unlink("copy");
    for (char name[] = "0"; name[0] <= '9'; name[0]++)
        unlink(name);
    CHECK(rmdir(folder) == 0);
}

/* The new folder holds a copy of this program. Scripts there are named by digits. */
static void enter_folder(void)
{
    int own = open(OWN_PROGRAM, O_RDONLY);

    CHECK(mkdtemp(folder) && chdir(folder) == 0 && atexit(remove_folder) == 0);

    int copy = open("copy", O_WRONLY | O_CREAT, 0755);
    while (sendfile(copy, own, NULL, 1 << 20) > 0)
        continue;
    CHECK(close(copy) == 0);
}

/* The copy ends at once, with 0 if it has the name and the words that WORDS lists. */
__attribute__((constructor)) static void compare_words(int count, char **words)
{
    char seen[1000] = "";
    const char *expected = getenv("WORDS");

    if (!expected)
        return;
    prctl(PR_GET_NAME, seen);
    for (int i = 0; i < count; i++)
        snprintf(seen + strlen(seen), sizeof(seen) - strlen(seen), "|%s", words[i]);
    CHECK(strcmp(seen, expected) == 0);
    _exit(0);
}

static int start(const char *path, const char *words)
{
    char variable[1000];

    snprintf(variable, sizeof(variable), "WORDS=%s", words);
    return execle(path, "first", "last", NULL, (char *[]){variable, NULL});
}

#define STARTS(path, words) ENDS_WITH(0, start(path, words); CHECK(false))

CASE(a_program_that_was_just_written_runs_from_swap_too)
{
    enter_folder();
    STARTS("copy", "copy|first|last");
    crowd_out();
    STARTS("./copy", "copy|first|last");
    CHECK(chmod("copy", 0644) == 0);
    FAILS(start("copy", ""), EACCES);
}

CASE(the_first_line_gives_an_interpreter_and_one_option)
{
    enter_folder();
    write_file("1", "#!copy\nrest\n");
    STARTS("./1", "1|copy|./1|last");
    write_file("1", "#! \t./copy \t-a  -b \t\nrest");
    STARTS("1", "1|./copy|-a  -b|1|last");
    write_file("1", "#!copy");
    STARTS("1", "1|copy|1|last");
}

CASE(an_interpreter_may_be_a_script_four_deep)
{
    enter_folder();
    write_file("0", "#!copy x\n");
    for (char name[] = "1", line[] = "#!0\n"; name[0] <= '5'; name[0]++, line[2]++)
        write_file(name, line);
    STARTS("4", "4|copy|x|0|1|2|3|4|last");
    FAILS(start("5", ""), ELOOP);
}

CASE(a_long_first_line_is_cut_but_not_in_the_interpreter)
{
    char line[400] = "#!copy ", words[400];

    enter_folder();
    memset(line + 7, 'x', 300);
    write_file("1", line);
    snprintf(words, sizeof(words), "1|copy|%.248s|1|last", line + 7);
    STARTS("1", words);
    line[6] = 'x';
    write_file("1", line);
    FAILS(start("1", ""), ENOEXEC);
}

CASE(a_bad_first_line_gets_its_error)
{
    enter_folder();
    write_file("1", "#! \ncopy\n");
    FAILS(start("1", ""), ENOEXEC);
    write_file("1", "echo\n");
    FAILS(start("1", ""), ENOEXEC);
    write_file("1", "#!copy\r\n");
    FAILS(start("1", ""), ENOENT);
    write_file("1", "#!/\n");
    FAILS(start("1", ""), EACCES);
}

CASE(a_program_started_with_no_arguments_gets_an_empty_one)
{
    enter_folder();
    ENDS_WITH(0, syscall(SYS_execve, "copy", NULL, (char *[]){"WORDS=copy|", NULL}); CHECK(false));
}
