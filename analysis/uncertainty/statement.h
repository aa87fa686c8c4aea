/* A budget in words. */
#ifndef VOXHOM_ANALYSIS_UNCERTAINTY_STATEMENT_H
#define VOXHOM_ANALYSIS_UNCERTAINTY_STATEMENT_H

#include "analysis/uncertainty/budget.h"

/* It must not move once it is worded. */
typedef struct {
    voxhom_statement statement;
    char quote[96], advice[256], derived[256];
} vh_statement;

void vh_word_budget(const vh_budget *budget, const voxhom_result *result, int load,
                    const char *unit, vh_statement *worded);

#endif
