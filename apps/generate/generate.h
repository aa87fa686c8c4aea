/* A test geometry into a grid file or a grey stack. */
#ifndef VOXHOM_APPS_GENERATE_GENERATE_H
#define VOXHOM_APPS_GENERATE_GENERATE_H

#include "apps/generate/request.h"

voxhom_status vh_generate(vh_cli *cli, const vh_generate_request *request);

#endif
