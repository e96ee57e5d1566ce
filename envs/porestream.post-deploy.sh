#!/usr/bin/env bash
set -euo pipefail
if [ ! -f "$PORESTREAM_SOURCE/pyproject.toml" ]; then
    echo "porestream: --sdm conda builds the package from source; set PORESTREAM_SOURCE to a checkout" >&2
    exit 1
fi
python -m pip install --no-deps --no-build-isolation "$PORESTREAM_SOURCE"
