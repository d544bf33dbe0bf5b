foreach name : ['guest', 'sandbox', 'reports', 'checks', 'leniency']
  gl_tests += {name: files(name + '_test.c', 'host.c')}
endforeach

# Each executor checks bounds in its own way.
window_system_tests += {'bounds': [files('bounds_test.c'), [], {'bounds': [], 'bounds_avx2': ['avx2'], 'bounds_portable': ['portable']}]}

unload_test = executable('unload_test', 'unload_test.c', dependencies: [cmocka, libdl, dependency('threads')], include_directories: '..', build_by_default: false)
foreach name, flags : {'unload': []} + (have_glvnd ? {'unload_through_glvnd': ['--glvnd']} : {})
  test(name, kiln_run, args: [flags, unload_test], env: {'KILN_THREADS': '3'}, depends: driver_targets, suite: 'gl', timeout: 300)
endforeach
