# Unpacks Debian's packages, from the mirrors that the host uses. apt gets lists of its own, so
# the host gains no architecture and no release.

# use_archive RELEASE ARCHITECTURE: chooses where the functions below take packages from.
use_archive() {
  local release=$1 architecture=$2 mirrors
  mirrors=$(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Origin: Debian' | sort -u |
    grep -E ' bookworm(-security|-updates)?$') || {
    echo 'The lab needs Debian 12 on amd64, with its package lists: run "sudo apt-get update"' >&2
    exit 1
  }
  state=$PWD/apt/$release-$architecture
  apt_options=(
    -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=-
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state"
    -o APT::Architecture="$architecture" -o APT::Architectures="$architecture"
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3
  )
  mkdir -p "$state"/{lists,archives}/partial
  touch "$state/status"
  sed -E "s#(.*) bookworm(.*)#deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] \1 $release\2 main#" \
    <<<"$mirrors" >"$state/sources.list"
  apt-get "${apt_options[@]}" -qq --error-on=any update
}

# unpack_downloads ROOT: as on an installed system, bin, sbin and lib are links into usr.
unpack_downloads() {
  local name deb
  for name in bin sbin lib; do
    mkdir -p "$1/usr/$name"
    ln -sfn "usr/$name" "$1/$name"
  done
  for deb in "$state"/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$1" --keep-directory-symlink --no-same-owner
    rm "$deb"
  done
}

# unpack ROOT PACKAGE...
unpack() {
  (cd "$state/archives" && apt-get "${apt_options[@]}" -qq download "${@:2}")
  unpack_downloads "$1"
}

# unpack_with_dependencies ROOT PACKAGE...
unpack_with_dependencies() {
  apt-get "${apt_options[@]}" -qq install --download-only --no-install-recommends "${@:2}"
  unpack_downloads "$1"
}

# The release of the chosen archive's kernel for an architecture, such as 6.1.0-40-arm64.
kernel_release() {
  apt-cache "${apt_options[@]}" depends "linux-image-$1" | sed -n 's/.*Depends: linux-image-//p'
}
