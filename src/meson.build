# Each folder adds its files to these lists. Layers are entered from the bottom up.
kiln_sources = []
kiln_generated_headers = []
# Built once for each instruction set: see util/vector.h.
kiln_vector_sources = []
kiln_dependencies = [dependency('threads'), libdl, cc.find_library('m')]
kiln_includes = include_directories('.')

# header: [its name for pkg-config, what it belongs to]
foreach header, source : {
  'EGL/egl.h': ['egl', 'libglvnd'],
  'drm_fourcc.h': ['libdrm', 'libdrm'],
  'spirv/unified1/spirv.h': ['SPIRV-Headers', 'SPIRV-Headers'],
  'xxhash.h': ['libxxhash', 'xxHash'],
}
  headers = dependency(source[0], required: false, method: 'pkg-config').partial_dependency(compile_args: true)
  if not cc.has_header(header, dependencies: headers)
    error('Kiln needs the headers of @0@, and cannot find @1@: see docs/building.md'.format(source[1], header))
  endif
  kiln_dependencies += headers
endforeach
gl_headers = dependency('egl')

foreach layer : [
  'util', 'ir', 'jit', 'format', 'texture', 'fragops', 'shader', 'raster', 'geometry', 'compute', 'transfer',
  'render', 'program', 'glsl', 'spirv', 'arbprog', 'pixel', 'state', 'fbo', 'query', 'legacy', 'api', 'inspect',
]
  subdir(layer)
endforeach

vector_levels = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  vector_levels += {'avx2': ['-march=x86-64-v3'], 'avx512': ['-march=x86-64-v4']}
endif

vector_libraries = []
foreach level, flags : kiln_vector_sources.length() > 0 ? vector_levels : {}
  vector_libraries += static_library(
    'kiln_' + level,
    kiln_vector_sources,
    c_args: flags + ['-DVECTOR_LEVEL=' + level],
    dependencies: kiln_dependencies,
    include_directories: kiln_includes,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach

kiln_core = static_library(
  'kiln_core',
  kiln_sources + kiln_generated_headers,
  dependencies: kiln_dependencies,
  include_directories: kiln_includes,
  gnu_symbol_visibility: 'hidden',
  link_whole: vector_libraries,
  pic: true,
)

kiln_core_dependency = declare_dependency(
  link_with: kiln_core,
  sources: kiln_generated_headers,
  dependencies: kiln_dependencies,
  include_directories: kiln_includes,
)

subdir('winsys')
