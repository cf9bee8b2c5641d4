# musl USERLAND PACKAGES SHIM: a copy of arm64's userland in `usr`, in which the Node.js in `bin`
# and its native modules run on musl, as in an Alpine container. Other programs keep glibc.
userland=$1 packages=$2 shim=$3
cp -al "$userland/usr" .
libraries=usr/lib/musl etc=usr/share/lab/etc
mkdir -p bin $libraries $etc

# This Node.js for musl has pnpm built in. With that mark cleared it is plain Node.js.
LC_ALL=C sed -E 's/(NODE_SEA_FUSE_[0-9a-f]{32}):1/\1:0/' "$packages/node_modules/node/pnpm" >bin/node
chmod +x bin/node

# It needs a newer musl than Debian 12 has.
use_archive trixie arm64
unpack trixie musl libstdc++6 libgcc-s1
cp -L trixie/usr/lib/ld-musl-aarch64.so.1 usr/lib/
cp -L trixie/usr/lib/aarch64-linux-gnu/{libstdc++.so.6,libgcc_s.so.1} $libraries
rm -r trixie
aarch64-linux-gnu-gcc -shared -fPIC -nostdlib -x c -o $libraries/glibc-names.so - <<<"$shim"
patchelf --add-needed glibc-names.so $libraries/libgcc_s.so.1
echo /$libraries >$etc/ld-musl-aarch64.path

# serialport knows musl by the first of these, and usb by the second.
touch $etc/alpine-release
rm -f usr/bin/ldd
echo musl >usr/bin/ldd
