/* The groups of tests. Each returns the number of its tests that failed. */
#ifndef VOXHOM_TESTS_NUMERICS_GROUPS_H
#define VOXHOM_TESTS_NUMERICS_GROUPS_H

int run_agreement_tests(void);
int run_answers_tests(void);
int run_contract_tests(void);
int run_failures_tests(void);
int run_fields_tests(void);
int run_invariance_tests(void);
int run_memory_tests(void);
int run_paper_tests(void);
int run_porous_tests(void);

/* Checks the random cases of `count` seeds of a kind: "small", "phases", "tiled" or "large". */
int sweep(const char *kind, unsigned long first, unsigned long count);

#endif
