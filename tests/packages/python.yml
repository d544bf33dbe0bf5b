# What `pip install` of a checkout would fetch.
channels: [conda-forge]
dependencies: [python=3.12, pip, meson-python, meson, ninja, patchelf]
