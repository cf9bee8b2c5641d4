# userland ARCHITECTURE: in `usr`, the programs that suites run and the libraries of Node.js.
use_archive bookworm "$1"
unpack_with_dependencies . libstdc++6 libatomic1 libudev1 dash coreutils sed kmod udev i2c-tools \
  python3 mosquitto dbus bluez bluez-test-tools
