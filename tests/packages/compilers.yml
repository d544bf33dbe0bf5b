# The newest of each.
channels: [conda-forge]
dependencies: [gcc_impl_linux-64, clang, sysroot_linux-64]
