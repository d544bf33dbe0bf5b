bench_jobs = executable(
  'jobs',
  files(
    'jobs/engine_jobs.c', 'jobs/growth_jobs.c', 'jobs/long_shader_jobs.c', 'jobs/main.c', 'jobs/materials.c',
    'jobs/memory_jobs.c', 'jobs/pass_jobs.c', 'jobs/pixel_jobs.c', 'jobs/plot_jobs.c', 'jobs/sampling_jobs.c',
    'jobs/upload_jobs.c', 'jobs/vertex_jobs.c',
  ),
  dependencies: canvas,
  build_by_default: false,
)

# Every example checks its own picture. This runs them all, with the jobs and the sweeps, and compares the bits.
same_bits_arguments = [meson.project_build_root(), have_x11 ? [] : '--no-glx']
same_bits_command = [have_x11 ? '--xvfb' : [], python.full_path(), same_bits]
same_bits_programs = driver_targets + example_programs + [bench_jobs, sweeps]
test('same_bits', kiln_run, args: same_bits_command + same_bits_arguments, depends: same_bits_programs, suite: 'examples', timeout: 600, priority: 1)
run_target('update-hashes', command: [kiln_run, same_bits_command, '--update', same_bits_arguments], depends: same_bits_programs)
alias_target('same-bits-programs', same_bits_programs)
