# modules KERNEL [FILE TEXT]...: kernel modules, built from a Kbuild and C files with these texts.
kernel=$1
shift
while [ $# -gt 0 ]; do
  printf '%s' "$2" >"$1"
  shift 2
done
make -C "$kernel/headers" M="$PWD" -j"$(nproc)" KCFLAGS=-g0 modules >log 2>&1 || {
  cat log >&2
  exit 1
}
