#!/usr/bin/env bash
# Usage: tests/install-tool.sh FOLDER. Packs the tool and installs it from that package alone, as FOLDER/multistage.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
dotnet pack "$root/src/Multistage.Cli" --output "$1/packages" --verbosity quiet
# A package folder of its own, so that an older build of the same version cannot be picked up.
NUGET_PACKAGES="$1/cache" dotnet tool install Multistage.Cli --tool-path "$1" --source "$1/packages"
