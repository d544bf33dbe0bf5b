# shellcheck shell=bash
fail() {
    echo "::error::$*"
    exit 1
}

source_version() {
    sed -n "s/^ *version: '\(.*\)',\$/\1/p" "$(dirname "${BASH_SOURCE[0]}")/../../meson.build"
}
