target_sources(
  voxhom_apps
  PRIVATE advice.c
          census.c
          input.c
          request.c
          sections.c
          segment.c
          stream.c
          summary.c
          syntax.c)
