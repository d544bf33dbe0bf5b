name: Set up Kiln
description: Installs Kiln, an OpenGL driver that renders on the CPU, for the later steps of a job
inputs:
  version:
    description: The release to install. By default, the one that this action is from.
    default: ""
  packages:
    description: A URL or folder that has the tarball and SHA256SUMS, in place of this repository's release.
    default: ""
  select:
    description: With "true", later steps render on Kiln. With "false", only what they start with kiln-run does.
    default: "true"
outputs:
  prefix:
    description: The folder that Kiln is in
    value: ${{ steps.set-up.outputs.prefix }}
runs:
  using: composite
  steps:
    - id: set-up
      shell: bash
      run: '"$GITHUB_ACTION_PATH/packaging/github/set-up"'
      env:
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_PACKAGES: ${{ inputs.packages }}
        INPUT_SELECT: ${{ inputs.select }}
        ACTION_REPOSITORY: ${{ github.action_repository }}
