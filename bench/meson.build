if canvas.found()
  bench_jobs = executable(
    'jobs',
    files('jobs/main.c', 'jobs/materials.c', 'jobs/memory_jobs.c', 'jobs/pixel_jobs.c', 'jobs/vertex_jobs.c'),
    dependencies: canvas,
    build_by_default: false,
  )
endif
