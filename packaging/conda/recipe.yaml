# For rattler-build. The driver needs only an old glibc, so the portable build is packed as it is. It has a folder of
# its own, and shares no file with conda's libglvnd. `tools/package conda` sets the three variables.
context:
  version: ${{ env.get("KILN_VERSION") }}

recipe:
  name: kiln
  version: ${{ version }}

about:
  license: MIT
  summary: An OpenGL 4.6 driver that renders on the CPU, with the same bits everywhere

outputs:
  - package:
      name: kiln
    source:
      path: ${{ env.get("KILN_TARBALL") }}
    build:
      script:
        - cp -a bin include lib share "$PREFIX"
      dynamic_linking:
        binary_relocation: false
      prefix_detection:
        ignore: true
    requirements:
      run:
        - __glibc >=2.28
    tests:
      - script:
          - kiln-run --info
    about:
      license_file: share/licenses/kiln/

  - package:
      name: kiln-gl
    source:
      path: ${{ env.get("KILN_WHEEL") }}
      file_name: kiln_gl.whl
    build:
      noarch: python
      script:
        - '"$BUILD_PREFIX/bin/python" -m zipfile -e kiln_gl.whl "$SP_DIR"'
        - cp "$SP_DIR"/kiln_gl-*.dist-info/licenses/LICENSE .
        - cd "$SP_DIR" && rm -r kiln_gl/bin kiln_gl/lib kiln_gl-*.dist-info/RECORD kiln_gl-*.dist-info/WHEEL
    requirements:
      build:
        - python 3.12.*
      host:
        - python 3.12.*
      run:
        - kiln ==${{ version }}
        - python >=3.6
    tests:
      - script:
          - python -c "import kiln_gl; kiln_gl.use()"
    about:
      license_file: LICENSE
