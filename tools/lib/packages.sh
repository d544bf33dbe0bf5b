# shellcheck shell=bash
# The Debian 12 packages that Kiln's tools need, and installing those that are missing.

# shellcheck disable=SC2034  # The lists are for the scripts that read this file.
build_packages=(
    gcc libc6-dev meson ninja-build pkgconf python3 khronos-api spirv-headers libglvnd-dev libglvnd-core-dev
    libdrm-dev libexpat1-dev libpng-dev libxxhash-dev libx11-dev libx11-xcb-dev libxcb-present-dev libxcb-shm0-dev
    libwayland-dev libwayland-egl-backend-dev
)
# shellcheck disable=SC2034
test_packages=(
    libcmocka-dev libzydis-dev libcapstone-dev glslang-tools spirv-tools piglit waffle-utils xvfb weston locales
    clang clang-format clang-tidy flake8 mypy shellcheck qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    mesa-utils python3-pytest python3-pytest-xdist python3-opengl python3-moderngl python3-numpy python3-pil curl
)
# shellcheck disable=SC2034
packaging_packages=(python3 khronos-api dpkg-dev git)
# For the steps of tools/test that run only if they are named.
# shellcheck disable=SC2034
package_test_packages=(bubblewrap python3-venv python3-pip gcc-11 musl-tools)
# shellcheck disable=SC2034
program_packages=(
    libgl1-mesa-dri libegl-mesa0 libglx-mesa0 libegl1 libgl1 libgles2 libosmesa6 x11-apps fonts-dejavu-core chromium
    blender mpv python3-gi gir1.2-gtk-3.0 gir1.2-gtk-4.0 qml-qt6 qt6-qpa-plugins qml6-module-qtquick
    qml6-module-qtquick-window qml6-module-qtqml-workerscript
)

install_missing() {
    local package missing=() sudo=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. These packages, or their like, are needed: $*" >&2
        return
    fi
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing with apt-get: ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { echo "That needs root, and there is no sudo." >&2; return 1; }
        sudo=(sudo)
    fi
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
