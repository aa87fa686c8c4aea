#include "libcore/parallel/agree.h"

voxhom_status vh_agree(const vh_comm *comm, voxhom_status status, voxhom_error *error)
{
    if (vh_comm_all(comm, status == VOXHOM_OK))
        return VOXHOM_OK;
    /* Sums alone serve, and they need no memory, which may be what has failed. */
    int low = 0;
    for (int high = comm->size; high - low > 1;) {
        const int middle = (low + high) / 2;
        if (vh_comm_all(comm, status == VOXHOM_OK || comm->rank >= middle))
            low = middle;
        else
            high = middle;
    }
    double letters[sizeof error->message] = {0};
    for (size_t i = 0; comm->rank == low && error->message[i]; i++)
        letters[i] = (unsigned char)error->message[i];
    comm->sum(comm, letters, sizeof error->message);
    for (size_t i = 0; i < sizeof error->message; i++)
        error->message[i] = (char)(unsigned char)letters[i];
    return (voxhom_status)vh_comm_total(comm, comm->rank == low ? status : 0);
}
