#include "tests/numerics/groups.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    int (*run)(void);
} groups[] = {
    {"agreement", run_agreement_tests}, {"answers", run_answers_tests},
    {"contract", run_contract_tests},   {"failures", run_failures_tests},
    {"fields", run_fields_tests},       {"invariance", run_invariance_tests},
    {"memory", run_memory_tests},       {"paper", run_paper_tests},
    {"porous", run_porous_tests},
};

int main(int argc, char **argv)
{
    if (argc == 5 && strcmp(argv[1], "sweep") == 0)
        return sweep(argv[2], strtoul(argv[3], NULL, 10), strtoul(argv[4], NULL, 10)) != 0;
    int ran = 0, failed = 0;
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++) {
        if (argc == 1 || (argc == 2 && strcmp(argv[1], groups[i].name) == 0)) {
            failed += groups[i].run();
            ran++;
        }
    }
    if (ran)
        return failed != 0;
    fputs("usage: test_numerics [GROUP]\n"
          "       test_numerics sweep small|phases|tiled|large FIRST_SEED COUNT\n",
          stderr);
    return 2;
}
