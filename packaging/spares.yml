# The libraries that the tarball and the wheel bring, for machines that lack them.
channels: [conda-forge]
dependencies:
  - libexpat=2.8.5
  - libpng=1.6.59
  - libzlib=1.3.2
