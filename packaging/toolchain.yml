# What tools/package builds with. All that can reach the bytes of a package is pinned.
channels: [conda-forge]
dependencies:
  - gcc_impl_linux-64=14.3.0
  - gcc_impl_linux-aarch64=14.3.0
  - binutils_impl_linux-64=2.45.1
  - binutils_impl_linux-aarch64=2.45.1
  - sysroot_linux-64=2.28
  - sysroot_linux-aarch64=2.28
  - meson=1.12.0
  - ninja
  - pkgconf
  - python=3.12
  - rattler-build=0.63
  # Only their headers are used, so they serve both processors.
  - expat=2.8.5
  - libdrm=2.4.129
  - libegl-devel=1.7.0
  - libgl-devel=1.7.0
  - libglvnd-devel=1.7.0
  - libglx-devel=1.7.0
  - libpng=1.6.59
  - libxcb=1.17.0
  - spirv-headers=1.4.350.0
  - wayland=1.26.0
  - xorg-libx11=1.8.13
  - xorg-xorgproto=2025.1
  - xxhash=0.8.3
  - zlib=1.3.2
