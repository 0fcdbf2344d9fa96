#!/usr/bin/env bash
# Runs the built command on recorded servers and real files. They belong to others, and so live beside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=../shared/tools
if [ ! -d "$tools" ]; then
  echo "Skipped the checks on recorded servers and real files: ../shared is not here."
  exit 0
fi

node "$tools/check-corpus.mjs" sites catalogs extents all-extents
node "$tools/check-cases.mjs"

PYTHON="$(.ci/peers.sh netcdf)/netcdf/bin/python"
export PYTHON
node "$tools/check-layouts.mjs"
node "$tools/check-files.mjs"
node "$tools/check-files.mjs" --files ../shared/more-files --least 1 opendap+dap4+http http
"$(.ci/peers.sh xarray)/xarray/bin/python" "$tools/check-cubes.py"
.ci/check-pydap.sh
