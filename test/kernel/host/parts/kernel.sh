# kernel ARCHITECTURE SOURCE: Debian's kernel as `image`, its `headers`, its modules in `root`, and
# the start of an initramfs.
architecture=$1 source=$2
use_archive bookworm "$architecture"
release=$(kernel_release "$architecture")
common=linux-headers-${release%-*}-common
unpack root "linux-image-$release" "linux-headers-$release" "$common" busybox-static
vmlinuz=root/boot/vmlinuz-$release
ln -s "root/usr/src/linux-headers-$release" headers

if [ "$architecture" = amd64 ]; then
  # This guest takes all its other programs from the host.
  unpack root linux-kbuild-6.1 bluez bluez-test-tools
  # Unpacked here, the kernel does not have to unpack itself under emulation at every boot.
  start=$(LC_ALL=C grep -aboP '\xfd7zXZ(?=\x00)' "$vmlinuz" | LC_ALL=C sed -n '1s/:.*//p')
  xz -dc --single-stream <(tail -c "+$((start + 1))" "$vmlinuz") >image
  : >headers/Makefile
else
  use_archive bookworm amd64
  unpack root linux-kbuild-6.1
  ln -s "$vmlinuz" image
  echo 'export CROSS_COMPILE := aarch64-linux-gnu-' >headers/Makefile
fi
echo "include \$(dir \$(lastword \$(MAKEFILE_LIST)))../$common/Makefile" >>headers/Makefile

if [ "$architecture" = arm64 ]; then
  # Debian builds these two for amd64 only.
  mkdir extra
  cp "$source"/drivers/{i2c/i2c-stub.c,bluetooth/hci_vhci.c} extra
  echo 'obj-m := i2c-stub.o hci_vhci.o' >extra/Kbuild
  make -s -C headers M="$PWD/extra" KCFLAGS=-g0 modules
  install -D -t "root/lib/modules/$release/extra" extra/*.ko
  rm -r extra
fi
depmod -b root "$release"

mkdir -p initramfs/modules
cp root/bin/busybox initramfs/
modprobe -d root -S "$release" -a --show-depends virtio_pci virtio_rng 9pnet_virtio 9p |
  awk '$1 == "insmod" && !seen[$2]++ { printf "%s initramfs/modules/%02d.ko\n", $2, NR }' |
  xargs -L1 cp
(cd initramfs && find . | cpio --quiet -o -H newc) >initramfs.cpio
rm -r initramfs
