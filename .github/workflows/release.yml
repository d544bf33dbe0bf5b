name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: tools/package
      - uses: ./
        with:
          packages: dist
          select: "false"
      - run: kiln-run --info
      - run: packaging/github/release "$GITHUB_REF_NAME" dist
        env:
          GH_TOKEN: ${{ github.token }}
