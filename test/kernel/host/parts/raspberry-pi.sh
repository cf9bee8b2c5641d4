# raspberry-pi KERNEL USERLAND: for an emulated Raspberry Pi 3 B, its device tree `board.dtb`, the
# start of an initramfs, and `qemu`.
kernel=$1 userland=$2

# Debian 12's QEMU has neither the I2C nor the SPI controller of this board.
use_archive trixie amd64
unpack_with_dependencies trixie qemu-system-arm
cat >qemu <<'END'
#!/bin/sh
libraries=$(dirname "$0")/trixie/usr/lib/x86_64-linux-gnu
exec "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" \
  "$libraries/../../bin/qemu-system-aarch64" "$@"
END
chmod +x qemu

cp "$kernel"/root/usr/lib/linux-image-*/broadcom/bcm2837-rpi-3-b.dtb board.dtb
# What dtparam=spi=on does, but without DMA, which QEMU's controller lacks.
spi=/soc/spi@7e204000
fdtput -t s board.dtb $spi status okay
fdtput -d board.dtb $spi dmas dma-names
fdtput -p -t s board.dtb $spi/spidev@0 compatible rohm,dh2228fv
fdtput board.dtb $spi/spidev@0 reg 0
# The console takes the first UART from the Bluetooth chip.
fdtput -r board.dtb /soc/serial@7e201000/bluetooth

libraries=usr/lib/aarch64-linux-gnu
mkdir -p initramfs/{modules,usr/bin,$libraries}
cp "$kernel/root/bin/busybox" initramfs/
ln -s /busybox initramfs/usr/bin/sh
cp "$userland/usr/lib/ld-linux-aarch64.so.1" initramfs/usr/lib/
cp "$userland/$libraries"/{lib{c,m,stdc++}.so.6,libdl.so.2,libpthread.so.0,libgcc_s.so.1} initramfs/$libraries
find "$kernel/root/usr/lib/modules" -regex '.*/\(i2c-dev\|i2c-bcm2835\|spi-bcm2835\).ko' \
  -exec cp -t initramfs/modules {} +
(cd initramfs && find . | cpio --quiet -o -H newc) >initramfs.cpio
rm -r initramfs
