#!/bin/bash
# make-part.sh FOLDER PART ARGUMENT...: fills FOLDER by parts/PART.sh, unless that has been done.
# A part runs in its folder, and installs nothing on the host.
set -euo pipefail
host=$(dirname "$0") folder=$1 part=$2
shift 2
exec 9>"$folder.lock"
flock 9
[ -e "$folder/ready" ] && exit

echo "Preparing $folder"
rm -rf "$folder"
mkdir "$folder"
cd "$folder"
source "$host/debian.sh"
source "$host/parts/$part.sh"
rm -rf "$folder/apt"
touch "$folder/ready"
echo "Prepared $folder in $SECONDS s"
