# packages PACKAGE...: npm packages in `node_modules`, whatever processor and system they are for.
npm install --prefix "$PWD" --force --ignore-scripts --no-bin-links --no-audit --no-fund \
  --loglevel=error "$@" >/dev/null
