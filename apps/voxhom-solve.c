#include "apps/solve/ranks.h"

int main(int argc, char **argv)
{
    return vh_solve_main(argc, argv, NULL);
}
